//! The engine, held against a plain interpreter and against the paper's lemma and theorem.
#![allow(clippy::unwrap_used, reason = "all of this is test code")]

mod edits;
mod interpreter;
mod languages;

use std::collections::BTreeSet;
use std::rc::Rc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strat_analysis::{CompileError, Compiled, Memory, Source, Workspace};
use strat_engine::{Budget, Cancel, Notation, State, Term, Tutor};

use interpreter::{Plan, RULE_NAMES, RULES, Reference, Tree};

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

/// The prelude's traversals and loops are among them, written out with `fix`.
fn plans() -> impl Strategy<Value = Plan> {
    use Plan::*;
    let leaf = prop_oneof![
        8 => (0..RULE_NAMES.len()).prop_map(Rule),
        3 => prop::sample::select(vec!["Up", "Down", "Downs", "Left", "Right"]).prop_map(Move),
        1 => prop::sample::select(vec![Succeed, Fail, IsLeaf]),
    ];
    leaf.prop_recursive(4, 20, 2, |inner| {
        (0..15, inner.clone(), inner).prop_map(|(shape, first, second)| {
            let (s, t, again) = (Rc::new(first), Rc::new(second), Rc::new(Again));
            let then =
                |first: &Rc<Plan>, rest: &Rc<Plan>| Rc::new(Sequence(first.clone(), rest.clone()));
            let go = |name| Rc::new(Move(name));
            let below = |down, body: &Rc<Plan>| then(&go(down), &then(body, &go("Up")));
            match shape {
                0 | 1 => Sequence(s, t),
                2 | 3 => Choice(s, t),
                4 => OrElse(s, t),
                5 => Sequence(Not(s).into(), t),
                6 => Label('k', s),
                7 => Choice(Label('l', s).into(), Succeed.into()),
                8 => Fix(Choice(then(&s, &again), Not(s).into()).into()),
                9 | 10 => Fix(Choice(s, below("Downs", &again)).into()),
                11 => Fix(OrElse(below("Downs", &again), s).into()),
                12 => Fix(OrElse(s, below("Downs", &again)).into()),
                13 => (*below("Down", &Fix(OrElse(s, then(&go("Right"), &again)).into()).into()))
                    .clone(),
                _ => (*below("Downs", &Sequence(s, t).into())).clone(),
            }
        })
    })
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn the_engine_agrees_with_the_reference(plan in plans(), tree in trees(), choices in any::<[prop::sample::Index; 4]>()) {
        let reference = Reference(5_000.into());
        let mut positions = Reference::start(&plan, tree.clone());
        prop_assume!(reference.finals(&positions).is_some());
        let compiled = compile(&format!("{RULES}strategy s = {plan}"));
        let mut tutor = Tutor::new(&compiled.exercise, Budget::default(), Cancel::default());
        let mut state = tutor.parse(&tree.to_string()).and_then(|term| tutor.start(term)).unwrap();

        // The theorem: the rules of a finished derivation are in the major language.
        let derivation = tutor.derivation(&state).unwrap();
        let word: Vec<_> = derivation.steps.iter().map(|step| compiled.exercise.program.rule(step.rule).name.as_str()).collect();
        prop_assert!(!derivation.is_finished() || plan.spans(&word, &BTreeSet::new()).contains(&(0, word.len())));

        for choice in choices {
            reference.0.set(1_000_000);
            let expected = reference.all_firsts(&positions).unwrap();
            let wanted: Vec<_> = expected.iter().map(|step| {
                let labels = step.labels.iter().map(|open| open.iter().collect()).collect::<BTreeSet<String>>();
                (RULE_NAMES[step.rule], step.location.clone(), step.term.to_string(), labels)
            }).collect();
            let (steps, first) = (tutor.all_firsts(&state).unwrap(), tutor.one_first(&state).unwrap());
            let mut describe = |step: &strat_engine::Step| {
                let (term, labels) = (tutor.term(&step.state), tutor.labels(step).iter().map(|open| open.concat()).collect());
                (compiled.exercise.program.rule(step.rule).name.as_str(), tutor.location(step), text(&mut tutor, term), labels)
            };
            prop_assert_eq!(&steps.iter().map(&mut describe).collect::<Vec<_>>(), &wanted);
            prop_assert_eq!(first.as_ref().map(describe), wanted.first().cloned());
            prop_assert_eq!(tutor.can_finish(&state).ok(), reference.can_finish(&positions));
            prop_assert_eq!(finals(&mut tutor, &state), reference.finals(&positions).unwrap().iter().map(Tree::to_string).collect());
            if steps.is_empty() {
                break;
            }
            // Going on from the string, in a tutor that knows nothing, must make no difference.
            let encoded = tutor.encode(&choice.get(&steps).state).unwrap();
            tutor = Tutor::new(&compiled.exercise, Budget::default(), Cancel::default());
            (state, positions) = (tutor.resume(&encoded).unwrap().state, choice.get(&expected).state.clone());
        }
    }
}
