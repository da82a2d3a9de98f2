//! Going on from a stored state: at its place if the strategy is the same, and else from its term.

use strat_syntax::ast::Move;
use strat_syntax::excerpt;
use strat_term::{Head, Run, STORAGE, Term, Terms};

use super::decode::{Origin, Stored, StoredTask, decode};
use super::focus::may_be_here;
use super::layout::{damaged, unseal};
use crate::error::Error;
use crate::exercise::Exercise;
use crate::machine::{Join, Machine, Position, Stack, State, Task, Trace, Walker};
use crate::program::NodeId;
use crate::rewrite::Environment;
use crate::strategy::Node;

#[derive(Debug, Clone)]
pub struct Resumed {
    pub state: State,
    /// The strategy has changed since the state was made, and starts again on its term.
    pub is_restarted: bool,
}

/// The inner error says why the string is refused.
pub(crate) fn resume(
    exercise: &Exercise,
    machine: &mut Machine,
    text: &str,
) -> Run<Result<Resumed, Error>> {
    machine.charge(text.len() as u64 * 2 * STORAGE)?;
    let stored = match read(exercise, &mut machine.rewriter.terms, text) {
        Ok(stored) => stored,
        Err(error) => return Ok(Err(error)),
    };
    let placed =
        if fits(exercise, &stored.origin) { place(exercise, machine, &stored)? } else { None };
    let is_restarted = placed.is_none();
    let state = placed.map_or_else(|| machine.start_with(stored.term, stored.problem), Ok)?;
    Ok(Ok(Resumed { state: State { letters: stored.letters, ..state }, is_restarted }))
}

fn fits(exercise: &Exercise, origin: &Origin) -> bool {
    match *origin {
        Origin::FormatOne { shape } => shape == exercise.fingerprint.shape,
        Origin::FormatTwo { whole, .. } => whole == exercise.fingerprint.whole,
    }
}

fn read(exercise: &Exercise, terms: &mut Terms, text: &str) -> Result<Stored, Error> {
    let (format, payload) = unseal(text)?;
    let stored = decode(terms, format, &payload).ok_or_else(damaged)?;
    // With the same strategy, another name is an exercise that was renamed.
    if let Origin::FormatTwo { exercise: name, .. } = &stored.origin
        && *name != exercise.name
        && !fits(exercise, &stored.origin)
    {
        let (name, own) = (excerpt(name), &exercise.name);
        return Err(Error::BadState(format!("belongs to the exercise `{name}`, not to `{own}`")));
    }
    match undeclared_symbol(terms, stored.term) {
        Some(symbol) => Err(Error::BadState(format!(
            "has a term with `{}`, which the exercise does not declare so; start a new term",
            excerpt(symbol)
        ))),
        None => Ok(stored),
    }
}

/// No rule would know such a symbol, and no student could type it, so any verdict would be a guess.
fn undeclared_symbol<'t>(terms: &'t Terms, root: Term) -> Option<&'t str> {
    terms.subterms(&[root]).into_iter().find_map(|term| {
        let Head::Symbol(name) = terms.head(term) else { return None };
        let (name, arity) = (terms.text(name), terms.children(term).len());
        (terms.signature.symbols.get(name) != Some(&arity)).then_some(name)
    })
}

/// `None` if the positions cannot be in this strategy, whatever the fingerprint says.
fn place(exercise: &Exercise, machine: &mut Machine, stored: &Stored) -> Run<Option<State>> {
    let node = |id: &NodeId| exercise.plan.parts.get(id.index()).map(|part| &part.node);
    let mut stacks = vec![Stack::EMPTY];
    for (below, task) in &stored.stacks {
        let task = match task {
            StoredTask::Run(id) if node(id) == Some(&Node::Move(Move::Up)) => Task::Up(*id),
            StoredTask::Run(id) if node(id).is_some() => Task::Run(*id),
            StoredTask::Leave(id) if matches!(node(id), Some(Node::Label(..))) => Task::Leave(*id),
            StoredTask::Run(_) | StoredTask::Leave(_) => return Ok(None),
            StoredTask::EndAtomic => Task::EndAtomic,
            StoredTask::Join { origin, waiting } => machine.stacks.join_task(Join {
                origin: origin.clone(),
                waiting: waiting.clone().map(|(location, stack)| (location, stacks[stack])),
            }),
        };
        stacks.push(machine.stacks.push(task, stacks[*below])?);
    }
    let mut positions = Vec::new();
    for position in &stored.positions {
        let mut environment = Environment::default();
        for (count, &(key, value)) in (0..).zip(&position.environment) {
            machine.charge(count * STORAGE)?;
            environment = machine.rewriter.environments.with(environment, key, Some(value));
        }
        let cursor = machine.cursor_at(position.term, &position.location);
        positions.push(Position { cursor, environment, stack: stacks[position.stack] });
    }
    let is_sure = matches!(stored.origin, Origin::FormatTwo { .. });
    let mut walkers = positions.iter().map(|&position| Walker::new(position, Trace::default()));
    let first = walkers.next().filter(|_| is_sure || may_be_here(exercise, machine, &positions));
    Ok(first.map(|first| State::new(first, stored.problem).at([first].into_iter().chain(walkers))))
}

#[cfg(test)]
mod tests {
    use super::super::layout::{Format, seal};
    use super::*;
    use crate::testing::{exercise, hints, machine, shown, start};

    const RULES: &str = "symbol f(x)\nrule A: 1 => 2\nrule B: 2 => 3\nrule C: 2 => 4\n";

    fn named(name: &str, source: &str) -> Exercise {
        Exercise { name: name.into(), ..exercise(source) }
    }

    fn with_strategy(name: &str, strategy: &str) -> Exercise {
        named(name, &format!("{RULES}strategy s = {strategy}"))
    }

    /// The string for the state after the first hint.
    fn stored(exercise: &Exercise, term: &str) -> String {
        let mut machine = machine(exercise);
        let state = start(&mut machine, term);
        let step = machine.one_first(&state).unwrap().unwrap();
        super::super::encode(exercise, &mut machine, &step.state).unwrap()
    }

    /// Whether it restarted, its problem and term, and its hints.
    fn opened(exercise: &Exercise, text: &str) -> Result<String, Error> {
        let mut machine = machine(exercise);
        let Resumed { state, is_restarted } = resume(exercise, &mut machine, text).unwrap()?;
        let term = machine.term(state.first().cursor);
        let [problem, term] = [state.problem, term].map(|term| shown(&machine, term));
        Ok(format!("{is_restarted} {problem} {term} {:?}", hints(exercise, &mut machine, &state)))
    }

    #[test]
    fn a_state_keeps_its_place_until_the_strategy_changes() {
        let text = stored(&with_strategy("e", "A <*> B <|> C"), "1");
        let open = |name, strategy| opened(&with_strategy(name, strategy), &text);
        assert_eq!(open("e", "A <*> B <|> C").unwrap(), r#"false 1 2 ["B"]"#);
        assert_eq!(open("renamed", "A <*> B <|> C").unwrap(), r#"false 1 2 ["B"]"#);
        assert_eq!(open("e", "C <|> A <*> B").unwrap(), r#"true 1 2 ["C"]"#);
        let refusal = open("other", "C <|> A <*> B").unwrap_err().to_string();
        assert_eq!(refusal, "this state belongs to the exercise `e`, not to `other`");
    }

    #[test]
    fn a_name_is_read_as_the_file_now_declares_it() {
        let source = |symbols| {
            format!(
                "symbol {symbols}\nrule A: 1 => 2\nrule K: k => 1\nstrategy s = Down <*> (A <*> Right <*> K)"
            )
        };
        let text = stored(&named("e", &source("f(x), c")), "[1, k, c, f(k)]");
        let now = named("e", &source("f(x), k"));
        assert_eq!(opened(&now, &text).unwrap(), r#"false [1, k, c, f(k)] [2, k, c, f(k)] ["K"]"#);
        for symbols in ["c", "f(x, y)"] {
            let refusal = opened(&named("e", &source(symbols)), &text).unwrap_err();
            assert!(refusal.to_string().contains("a term with `f`"), "{refusal}");
        }
    }

    #[test]
    fn format_two_is_laid_out_as_documented() {
        let exercise = with_strategy("e", "label l (Down <*> A <*> Up)");
        let expected = [
            &[1, b'e'][..],
            &exercise.fingerprint.whole.to_le_bytes(),
            // 2, f(2), 1 and f(1); the last is the problem.
            &[4, 2, 1, b'2', 4, 1, b'f', 1, 0, 2, 1, b'1', 4, 1, b'f', 1, 2, 3],
            // Leave node 0, and on top of that run node 5.
            &[2, 0, 1, 0, 1, 0, 5],
            // f(2) at [0], with stack 2 and no environment.
            &[1, 1, 1, 0, 2, 0],
        ];
        assert_eq!(stored(&exercise, "f(1)"), seal(Format::Two, expected.concat()));
    }

    #[test]
    fn a_forged_payload_is_refused_or_safe_to_go_on_from() {
        let exercise = with_strategy("e", "label l (Down(0) <*> A <*> B <*> Up <%> Down(1) <*> A)");
        let (_, payload) = unseal(&stored(&exercise, "[1, 1]")).unwrap();
        let mut outcomes = [0; 2];
        for index in 0..payload.len() {
            for byte in (0..24).chain([0x7f, 0xff]) {
                let mut forged = payload.clone();
                forged[index] = byte;
                outcomes[usize::from(opened(&exercise, &seal(Format::Two, forged)).is_ok())] += 1;
            }
        }
        assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
    }
}
