//! The engine, held against a plain interpreter and against the paper's lemma and theorem.
#![allow(clippy::unwrap_used, reason = "all of this is test code")]

mod adapting;
mod edits;
mod interpreter;
mod languages;
mod plan;
mod tree;

use std::collections::BTreeSet;
use std::rc::Rc;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use strat_analysis::{CompileError, Compiled, Memory, Source, Workspace};
use strat_engine::{Budget, Cancel, Notation, State, Step, Term, Tutor};

use interpreter::{Position, Reference};
use plan::Plan;
use tree::{CLEANUP, RULE_NAMES, RULES, Tree};

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_global_rejects: cases,
        ..ProptestConfig::default()
    }
}

fn compile(source: &str) -> Compiled {
    try_to_compile(source).unwrap()
}

fn try_to_compile(source: &str) -> Result<Compiled, CompileError> {
    let mut workspace = Workspace::new(Memory::default());
    let file = workspace.open(Source::Untitled("test".into()), source);
    strat_analysis::compile(&workspace, file, "s", None)
}

fn text(tutor: &mut Tutor, term: Term) -> String {
    tutor.print(term, Notation::Text).unwrap()
}

fn finals(tutor: &mut Tutor, state: &State) -> BTreeSet<String> {
    tutor.finals(state).unwrap().into_iter().map(|term| text(tutor, term)).collect()
}

fn trees() -> impl Strategy<Value = Tree> {
    let leaf = prop::sample::select(vec![0, 0, 1, 2]).prop_map(Tree::Leaf);
    leaf.prop_recursive(3, 8, 2, |inner| {
        [inner.clone(), inner].prop_map(|parts| Tree::Node(parts.into()))
    })
}

/// Chains that are deep enough for the short cut that stays below depth 24.
fn deep_trees() -> impl Strategy<Value = Tree> {
    let level = (select(vec![0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2]), any::<bool>());
    (trees(), prop::collection::vec(level, 26..34)).prop_map(|(bottom, levels)| {
        levels.into_iter().fold(bottom, |inner, (number, is_left)| {
            let mut parts = [inner, Tree::Leaf(number)];
            parts.rotate_left(is_left.into());
            Tree::Node(parts.into())
        })
    })
}

fn then(first: &Rc<Plan>, rest: &Rc<Plan>) -> Rc<Plan> {
    Plan::Sequence(first.clone(), rest.clone()).into()
}

fn below(down: &'static str, body: &Rc<Plan>) -> Rc<Plan> {
    then(&Plan::Move(down).into(), &then(body, &Plan::Move("Up").into()))
}

fn repeat(body: Rc<Plan>) -> Plan {
    Plan::Fix(Plan::Choice(then(&body, &Plan::Again.into()), Plan::Not(body).into()).into())
}

/// `somewhere`, `bottomUp` or `topDown`.
fn traversal(which: u8, here: Rc<Plan>) -> Plan {
    let deeper = below("Downs", &Plan::Again.into());
    Plan::Fix(Rc::new(match which {
        0 => Plan::Choice(here, deeper),
        1 => Plan::OrElse(deeper, here),
        _ => Plan::OrElse(here, deeper),
    }))
}

/// The prelude's traversals and loops are among them, written out with `fix`.
fn plans(depth: u32) -> impl Strategy<Value = Plan> {
    use Plan::*;
    let leaf = prop_oneof![
        8 => (0..RULE_NAMES.len()).prop_map(Rule),
        3 => select(vec!["Up", "Down", "Downs", "Left", "Right"]).prop_map(Move),
        1 => select(vec![Succeed, Fail, IsLeaf]),
    ];
    leaf.prop_recursive(depth, 20, 2, |inner| {
        (0..20, inner.clone(), inner).prop_map(|(shape, first, second)| {
            let (s, t) = (Rc::new(first), Rc::new(second));
            let onward = then(&Move("Right").into(), &Again.into());
            match shape {
                0 | 1 => Sequence(s, t),
                2 | 3 => Choice(s, t),
                4 => OrElse(s, t),
                5 => Sequence(Not(s).into(), t),
                6 => Label('k', s),
                7 => Choice(Label('l', s).into(), Succeed.into()),
                8 => repeat(s),
                9 | 10 => traversal(0, s),
                11 => traversal(1, s),
                12 => traversal(2, s),
                13 => (*below("Down", &Fix(OrElse(s, onward).into()).into())).clone(),
                14 => (*below("Downs", &Sequence(s, t).into())).clone(),
                15 => Prefer(s, t),
                16 | 17 => Interleave(s, t),
                18 => Interleave(Atomic(then(&s, &t)).into(), s),
                _ => Atomic(s),
            }
        })
    })
}

fn exercise(plan: &Plan, has_cleanup: bool) -> Compiled {
    let cleanup = if has_cleanup { "cleanup: clean" } else { "" };
    compile(&format!("{RULES}{CLEANUP}exercise s\n  strategy: {plan}\n  {cleanup}"))
}

fn started<'e>(compiled: &'e Compiled, tree: &Tree) -> (Tutor<'e>, State) {
    let mut tutor = Tutor::new(&compiled.exercise, Budget::default(), Cancel::default());
    let state = tutor.parse(&tree.to_string()).and_then(|term| tutor.start(term)).unwrap();
    (tutor, state)
}

/// A step's rule, location, term and open labels.
type Described = (String, Vec<u32>, String, BTreeSet<String>);

fn described(tutor: &mut Tutor, step: &Step) -> Described {
    let labels = tutor.labels(step).iter().map(|open| open.concat()).collect();
    let (rule, term) = (&tutor.exercise.program.rule(step.rule).name, tutor.term(&step.state));
    (rule.to_string(), tutor.location(step), text(tutor, term), labels)
}

/// Takes the chosen steps in the engine and in the reference, and compares them at each state.
fn follow(
    plan: &Plan,
    tree: &Tree,
    has_cleanup: bool,
    choices: &[Index],
    with_finals: bool,
) -> Result<(), TestCaseError> {
    let (compiled, source) = (exercise(plan, has_cleanup), plan.to_string());
    let (mut tutor, mut state) = started(&compiled, tree);
    let mut positions = vec![Position::start(plan, tree.clone())];
    let reference = Reference::new(5_000, has_cleanup);
    prop_assume!(!with_finals || reference.finals(&positions).is_some());
    // The reference does not say which side of `<%>` or `</>` is hinted first.
    let is_ordered = !source.contains("<%>") && !source.contains("</>");
    for (count, choice) in choices.iter().enumerate() {
        reference.fuel.set(if with_finals { 1_000_000 } else { 30_000 });
        let Some(expected) = reference.all_firsts(&positions) else { break };
        let describe = |step: &interpreter::Step| -> Described {
            let labels = step.labels.iter().map(|open| open.iter().collect()).collect();
            (RULE_NAMES[step.rule].into(), step.location.clone(), step.term.to_string(), labels)
        };
        let wanted = Vec::from_iter(expected.iter().map(describe));
        let (steps, first) = (tutor.all_firsts(&state).unwrap(), tutor.one_first(&state).unwrap());
        let found = Vec::from_iter(steps.iter().map(|step| described(&mut tutor, step)));
        prop_assert_eq!(BTreeSet::from_iter(&found), BTreeSet::from_iter(&wanted));
        prop_assert!(found.len() == wanted.len() && (!is_ordered || found == wanted));
        prop_assert_eq!(first.map(|step| described(&mut tutor, &step)), found.first().cloned());
        reference.fuel.set(1_000_000);
        prop_assert_eq!(tutor.can_finish(&state).ok(), reference.can_finish(&positions));
        if with_finals {
            let ends = reference.finals(&positions).unwrap();
            prop_assert_eq!(finals(&mut tutor, &state), ends.iter().map(Tree::to_string).collect());
        }
        if steps.is_empty() {
            break;
        }
        let chosen = choice.index(steps.len());
        let twin = wanted.iter().position(|step| *step == found[chosen]).unwrap();
        (state, positions) = (steps[chosen].state.clone(), expected[twin].state.clone());
        // Going on from the string, in a tutor that knows nothing, must make no difference. But a
        // tutor that stays has the memory that the short cuts need.
        if with_finals || count % 5 == 4 {
            let encoded = tutor.encode(&state).unwrap();
            tutor = Tutor::new(&compiled.exercise, Budget::default(), Cancel::default());
            state = tutor.resume(&encoded).unwrap().state;
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn the_engine_agrees_with_the_reference(plan in plans(4), tree in trees(), has_cleanup in prop::bool::weighted(0.3), choices in any::<[Index; 4]>()) {
        follow(&plan, &tree, has_cleanup, &choices, true)?;
    }
}

proptest! {
    #![proptest_config(config(1000))]

    /// The paper's theorem.
    #[test]
    fn the_rules_of_a_finished_derivation_are_in_the_major_language(plan in plans(4), tree in trees()) {
        let has_runs = Reference::new(5_000, false).finals(&[Position::start(&plan, tree.clone())]);
        prop_assume!(has_runs.is_some() && !plan.to_string().contains("<%>"));
        let compiled = exercise(&plan, false);
        let (mut tutor, state) = started(&compiled, &tree);
        let derivation = tutor.derivation(&state).unwrap();
        let word: Vec<_> = derivation.steps.iter().map(|step| compiled.exercise.program.rule(step.rule).name.as_str()).collect();
        prop_assert!(!derivation.is_finished() || plan.spans(&word, &BTreeSet::new()).contains(&(0, word.len())));
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_loop_over_a_deep_term_agrees_with_the_reference(
        which in select(vec![0, 1, 1, 1, 2]), rule in 0..3usize, more in plans(1), tree in deep_trees(),
        has_cleanup in prop::bool::weighted(0.3), choices in any::<[Index; 8]>(),
    ) {
        let here = Plan::Choice(Plan::Rule(rule).into(), then(&more.into(), &Plan::Rule(1).into()));
        follow(&repeat(traversal(which, here.into()).into()), &tree, has_cleanup, &choices, false)?;
    }

    #[test]
    fn the_steps_of_the_preferred_side_come_first(first in plans(2), second in plans(2), tree in trees()) {
        let both = Plan::Prefer(first.clone().into(), second.into());
        prop_assume!(Reference::new(5_000, false).finals(&[Position::start(&both, tree.clone())]).is_some());
        let [preferred, all] = [first, both].map(|plan| {
            let compiled = exercise(&plan, false);
            let (mut tutor, state) = started(&compiled, &tree);
            let steps = tutor.all_firsts(&state).unwrap();
            let step = |step| { let (rule, location, term, _) = described(&mut tutor, step); (rule, location, term) };
            Vec::from_iter(steps.iter().map(step))
        });
        prop_assert!(all.starts_with(&preferred), "{all:?} after {preferred:?}");
    }
}
