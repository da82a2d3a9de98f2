//! The signs that occur in the solutions of an exercise.
//!
//! They come from generated problems, since those of the student's own would give its answer away.

use rustc_hash::FxHashSet;
use strat_engine::{Button, Error, Head, State, Tutor, palette};
use strat_syntax::Operator::{self, *};
use strat_syntax::ast::Difficulty;

use crate::answerer::Answerer;
use crate::error::Failure;
use crate::reply::{Signs, Symbol};

const SEEDS_PER_DIFFICULTY: u64 = 8;

/// Who needs one of the first needs all of the second.
const COMPANIONS: [(&[Operator], &[Operator]); 3] = [
    (&[Less, LessEqual, Greater, GreaterEqual], &[Less, LessEqual, Greater, GreaterEqual]),
    (&[Not, Implies, Iff], &[Not, And, Or, Implies, Iff]),
    (&[Add, Subtract, Multiply, Divide, Negate], &[Add, Subtract, Multiply, Divide]),
];

pub(crate) fn signs(answerer: &mut Answerer, state: Option<State>) -> Result<Signs, Failure> {
    let Answerer { compiled, tutor, .. } = answerer;
    let program = &compiled.exercise.program;
    let (mut heads, public) = match in_solutions(tutor)? {
        Some(heads) => (heads, &[][..]),
        None => (program.used_heads(), &compiled.public_symbols[..]),
    };
    if let Some(state) = state {
        let term = tutor.term(&state);
        let mut own = tutor.heads(term);
        // A symbol at the top, such as `solveFor`, may only pose the problem.
        own.pop_if(|top| matches!(top, Head::Symbol(_)));
        heads.extend(own);
    }
    for (any, all) in COMPANIONS {
        if any.iter().any(|&operator| heads.contains(&operator.into())) {
            heads.extend(all.iter().map(|&operator| Head::from(operator)));
        }
    }
    let truths = [false, true].into_iter().filter(|&truth| heads.contains(&Head::Bool(truth)));
    let buttons = palette(program, &compiled.exercise.notations, public, &heads);
    Ok(Signs { signs: buttons.into_iter().chain(truths.map(button)).map(Symbol::from).collect() })
}

fn button(truth: bool) -> Button {
    Button {
        name: truth.to_string().into(),
        text: truth.to_string(),
        latex: format!(r"\mathrm{{{truth}}}"),
        mathml: format!("<mi>{truth}</mi>"),
    }
}

/// `None` if no generated problem has a step.
fn in_solutions(tutor: &mut Tutor) -> Result<Option<FxHashSet<Head>>, Error> {
    let mut heads = FxHashSet::default();
    for &difficulty in Difficulty::ALL {
        for seed in 0..SEEDS_PER_DIFFICULTY {
            let start = tutor.generate(difficulty, seed).and_then(|term| tutor.start(term));
            let steps = match start.and_then(|start| tutor.derivation(&start)) {
                Err(stop @ (Error::Cancelled | Error::Limit(_))) => return Err(stop),
                derivation => derivation.map(|it| it.steps).unwrap_or_default(),
            };
            for step in steps {
                let term = tutor.term(&step.state);
                heads.extend(tutor.heads(term));
            }
        }
    }
    Ok(Some(heads).filter(|heads| !heads.is_empty()))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::testing::ask;

    fn names(module: &str, exercise: &str) -> Vec<String> {
        let request = json!({"service": "signs", "exercise": exercise});
        let reply = ask(&format!("import \"std/{module}\""), &request);
        let signs = reply["signs"].as_array().unwrap().iter();
        signs.map(|sign| sign["name"].as_str().unwrap().into()).collect()
    }

    #[test]
    fn an_exercise_has_the_signs_of_its_solutions_and_no_others() {
        for (module, exercise, wanted, unwanted) in [
            ("equations", "inequality", &["<", ">=", "/"][..], "sqrt"),
            ("equations", "quadratic", &["sqrt", "||", "false", "^"], "<"),
            ("matrices", "gauss", &["/"], "sqrt"),
            ("proofs", "prove", &["&&", "~", "->"], "+"),
        ] {
            let names = names(module, exercise);
            assert!(wanted.iter().all(|&name| names.contains(&name.into())), "{names:?}");
            assert!(!names.contains(&unwanted.into()), "{names:?}");
        }
    }
}
