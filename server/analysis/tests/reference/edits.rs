//! A stored state meets an edited strategy: it restarts, or is where the same steps would lead.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use strat_analysis::LIBRARY;
use strat_engine::{Budget, Cancel, Error, Exercise, Node, Notation, State, Step, Tutor};
use strat_syntax::ast::Move;
use strat_syntax::{Operator, tokens};
use xxhash_rust::xxh3::xxh3_64;

use crate::tree::RULES;
use crate::{compile, config, trees, try_to_compile};

/// An edit puts one of a row in place of another.
const SWAPS: &[&[&str]] = &[
    &["<*>", "<|>", "|>", "</>", "<%>"],
    &["Lower", "Pick", "Order", "succeed", "fail", "(Lower <*> Pick)"],
    &["try", "option", "many", "repeat", "atomic", "not", "label k ", "once"],
    &["somewhere", "bottomUp", "topDown", "firstChild", "innermost", "outermost", "all"],
    &["Up", "Downs", "Left", "Right"],
    &["k", "l"],
    &["s", "x", "(s <*> s)"],
];
/// Format 1 does not record what stands in a `check` or a `Down`.
const SWAPS_IN_QUERIES: &[&[&str]] = &[&["0", "1"], &["isInteger", "isVariable"]];

fn strategies() -> impl Strategy<Value = String> {
    let leaf = select(&["Lower", "Lower", "Pick", "Order", "Earn", "check(isInteger(it))"][..]);
    leaf.prop_map(String::from).prop_recursive(3, 10, 2, |inner| {
        let wrapper = select([&SWAPS[2][..5], SWAPS[3], SWAPS[3], &["label k "]].concat());
        prop_oneof![
            3 => (inner.clone(), select(SWAPS[0]), inner.clone()).prop_map(|(s, by, t)| format!("({s} {by} {t})")),
            3 => (wrapper, inner.clone()).prop_map(|(name, s)| format!("{name}({s})")),
            1 => (0..2, inner).prop_map(|(child, s)| format!("(Down({child}) <*> {s} <*> Up)")),
        ]
    })
}

/// `None` if there is nothing to swap.
fn edited(text: &str, swaps: &[&[&str]], [place, choice]: [Index; 2]) -> Option<String> {
    let swappable = |token: strat_syntax::Token| {
        Some((token.span, swaps.iter().find(|row| row.contains(&&text[token.span.range()]))?))
    };
    let places: Vec<_> = tokens(text).into_iter().filter_map(swappable).collect();
    let (span, row) = (!places.is_empty()).then(|| place.get(&places))?;
    Some(format!("{}{}{}", &text[..span.start], choice.get(row), &text[span.end..]))
}

/// The prelude with one definition changed. A file that holds it shadows the real one.
fn edited_prelude(strategy: &str, which: Index, edit: [Index; 2]) -> Option<String> {
    let is_used = |line: &&str| {
        let name = line.strip_prefix("strategy ").and_then(|rest| rest.split_once('('));
        name.is_some_and(|(name, _)| name == "once" || strategy.contains(&format!("{name}(")))
    };
    let used: Vec<_> = LIBRARY[0].1.lines().filter(is_used).collect();
    let (head, body) = which.get(&used).split_once('=')?;
    Some(LIBRARY[0].1.replace(which.get(&used), &format!("{head}={}", edited(body, SWAPS, edit)?)))
}

/// The fingerprint of format 1, as its release computed it.
fn released_fingerprint(Exercise { graph, program, .. }: &Exercise) -> u32 {
    let mut bytes = Vec::new();
    for node in graph.ids().map(|id| &graph[id]) {
        let moves = [Move::Up, Move::Down, Move::Downs, Move::Left, Move::Right];
        let (kind, name) = match node {
            Node::Succeed => (0, ""),
            Node::Fail => (1, ""),
            Node::Rule(rule) => (2, program.rule(*rule).name.as_str()),
            Node::DownTo(_) => (3, ""),
            Node::Check(_) => (4, ""),
            Node::Not(_) => (5, ""),
            Node::Label(name, _) => (6, program.text(*name)),
            Node::Sequence(_) => (7, ""),
            Node::Choice(_) => (8, ""),
            Node::OrElse(_) => (9, ""),
            Node::Prefer(_) => (10, ""),
            Node::Interleave(_) => (11, ""),
            Node::Atomic(_) => (12, ""),
            Node::Call(_) => (13, ""),
            Node::Collapsed(..) => unreachable!("that release had none"),
            Node::Move(to) => (14 + moves.iter().position(|each| each == to).unwrap() as u8, ""),
        };
        bytes.extend([kind].into_iter().chain(name.bytes()).chain([0]));
        bytes.extend((node.parts().len() as u32).to_le_bytes());
        bytes.extend(node.parts().iter().flat_map(|part| part.0.to_le_bytes()));
    }
    xxh3_64(&bytes) as u32
}

/// The same state in format 1: another header, and no problem. All its numbers take one byte.
fn in_format_one(exercise: &Exercise, state: &str) -> String {
    let bytes = URL_SAFE_NO_PAD.decode(state.strip_prefix("s2.").unwrap()).unwrap();
    let body = &bytes[1 + exercise.name.len() + 8..bytes.len() - 6];
    let text = |at: usize| 1 + usize::from(body[at]);
    let end_of_terms = (0..body[0]).fold(1, |at, _| match body[at] {
        0 | 1 => at + 1,
        2 | 3 => at + 1 + text(at + 1),
        4 => at + 1 + text(at + 1) + text(at + 1 + text(at + 1)),
        5 => at + 1 + text(at + 1),
        tag => at + 1 + Operator::numbered(u32::from(tag) - 6).unwrap().arity(),
    });
    let fingerprint = released_fingerprint(exercise);
    let header =
        (0..5).map(|digit| (fingerprint >> (7 * digit)) as u8 & 0x7f | u8::from(digit < 4) << 7);
    let mut payload: Vec<_> = header.collect();
    payload.extend(body[..end_of_terms].iter().chain(&body[end_of_terms + 1..]));
    payload.extend(&xxh3_64(&payload).to_le_bytes()[..6]);
    format!("s1.{}", URL_SAFE_NO_PAD.encode(payload))
}

fn tutor(exercise: &Exercise) -> Tutor<'_> {
    Tutor::new(exercise, Budget { work: 300_000, steps: 50 }, Cancel::default())
}

fn describe(tutor: &mut Tutor, step: &Step) -> Result<String, Error> {
    let (rule, term) = (&tutor.exercise.program.rule(step.rule).name, tutor.term(&step.state));
    let term = tutor.print(term, Notation::Text)?;
    Ok(format!("{rule} {:?} {term} {:?}", tutor.location(step), tutor.labels(step)))
}

/// All that a student can do from a state, some steps deep.
fn future(tutor: &mut Tutor, state: &State, depth: usize) -> Result<String, Error> {
    let mut all = format!("{}", tutor.can_finish(state)?);
    for step in tutor.all_firsts(state)?.iter().filter(|_| depth > 0) {
        all += &format!("({} {})", describe(tutor, step)?, future(tutor, &step.state, depth - 1)?);
    }
    Ok(all)
}

/// The state after up to three steps, and those steps.
fn walk(tutor: &mut Tutor, term: &str, choices: &[Index]) -> Result<(State, Vec<String>), Error> {
    let (mut state, mut path) = (tutor.parse(term).and_then(|term| tutor.start(term))?, Vec::new());
    for choice in choices {
        let steps = tutor.all_firsts(&state)?;
        if steps.is_empty() {
            break;
        }
        path.push(describe(tutor, choice.get(&steps))?);
        state = choice.get(&steps).state.clone();
    }
    Ok((state, path))
}

/// Says for each format whether the state restarted.
fn assert_never_misplaced(
    [before, after]: [&str; 2],
    term: &str,
    choices: &[Index],
    has_format_one: bool,
) -> Result<Vec<bool>, Error> {
    let [before, after] =
        [before, after].map(|source| compile(&format!("{RULES}{source}")).exercise);
    let mut author = tutor(&before);
    let (state, path) = walk(&mut author, term, choices)?;
    let (latest, current) = (author.encode(&state)?, author.term(&state));
    let current = author.print(current, Notation::Text)?;
    let strings = [(latest.clone(), term), (in_format_one(&before, &latest), &current)];
    let mut restarts = Vec::new();
    for (string, problem) in &strings[..1 + usize::from(has_format_one)] {
        assert!(!tutor(&before).resume(string)?.is_restarted);
        let mut tutor = tutor(&after);
        let resumed = tutor.resume(string)?;
        assert_eq!(tutor.print(resumed.state.problem, Notation::Text)?, *problem);
        let (expected, taken) = if resumed.is_restarted {
            walk(&mut tutor, &current, &[])?
        } else {
            walk(&mut tutor, term, choices)?
        };
        assert!(resumed.is_restarted || taken == path, "{taken:?} is not {path:?}");
        assert_eq!(tutor.term(&resumed.state), tutor.term(&expected));
        assert_eq!(future(&mut tutor, &resumed.state, 3)?, future(&mut tutor, &expected, 3)?);
        restarts.push(resumed.is_restarted);
    }
    Ok(restarts)
}

/// An edit can make a strategy loop, and then there is nothing to compare.
fn within_budget(result: Result<Vec<bool>, Error>) -> Result<Vec<bool>, TestCaseError> {
    result.map_err(|error| match error {
        Error::Limit(_) => TestCaseError::reject("a loop"),
        other => TestCaseError::fail(other.to_string()),
    })
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn an_edit_of_the_strategy_never_misplaces_a_state(
        first in strategies(), second in strategies(), tree in trees(),
        edit in any::<[Index; 2]>(), choices in prop::collection::vec(any::<Index>(), 1..4), in_query in prop::bool::weighted(0.2),
    ) {
        let old = format!("{first} <*> {second}");
        let new = edited(&old, if in_query { SWAPS_IN_QUERIES } else { SWAPS }, edit).unwrap_or(old.clone());
        let [before, after] = [&old, &new].map(|body| format!("strategy s = {body}"));
        let restarts = within_budget(assert_never_misplaced([&before, &after], &tree.to_string(), &choices, !in_query))?;
        prop_assert!(restarts.iter().all(|&restarted| restarted == (old != new)));
    }

    #[test]
    fn nor_does_an_edit_of_the_prelude(
        first in strategies(), second in strategies(), tree in trees(),
        which in any::<Index>(), edit in any::<[Index; 2]>(), choices in prop::collection::vec(any::<Index>(), 1..4),
    ) {
        let before = format!("strategy s = somewhere({first}) <*> {second}\n");
        let prelude = edited_prelude(&before, which, edit).filter(|text| try_to_compile(&format!("{RULES}{before}{text}")).is_ok());
        let after = format!("{before}{}", prelude.as_deref().unwrap_or(LIBRARY[0].1));
        let restarts = within_budget(assert_never_misplaced([&before, &after], &tree.to_string(), &choices, true))?;
        let is_unchanged = prelude.is_none_or(|text| text == LIBRARY[0].1);
        prop_assert!(!is_unchanged || restarts == [false, false]);
    }
}

#[test]
fn the_focus_gives_away_an_edited_down_in_format_one() {
    for body in [
        "Down(#) <*> Lower <*> Lower <*> Up",
        "Down(#) <*> repeat(somewhere(Lower)) <*> Up",
        "Down(#) <*> label k (Down(0) <*> Lower <*> Up) <*> Order <*> Up",
        "(Down(#) <*> Down <*> Lower <*> Lower <*> Up <*> Up) <%> Pick",
    ] {
        let [before, after] =
            ["0", "1"].map(|child| format!("strategy s = {}", body.replace('#', child)));
        let term = if body.matches("Down").count() > 1 {
            "node(node(2, 2), node(2, 2))"
        } else {
            "node(2, 2)"
        };
        let [before, after] =
            [before, after].map(|source| compile(&format!("{RULES}{source}")).exercise);
        let mut author = tutor(&before);
        let start = walk(&mut author, term, &[]).unwrap().0;
        let step = author.one_first(&start).unwrap().unwrap();
        let string = in_format_one(&before, &author.encode(&step.state).unwrap());
        let restarts =
            [&before, &after].map(|each| tutor(each).resume(&string).unwrap().is_restarted);
        assert_eq!(restarts, [false, true], "{body}");
    }
}
