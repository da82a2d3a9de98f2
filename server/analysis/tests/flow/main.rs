//! The three analyses, held to an interpreter on random strategies.
#![allow(clippy::unwrap_used, reason = "all of this is test code")]

mod interpreter;

use std::cell::Cell;
use std::rc::Rc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};
use strat_analysis::{Code, Diagnostic, Memory, Source, Workspace};

use interpreter::Plan::{self, *};
use interpreter::{CHECKS, Observer, RULES, Tree, World};

const CASES: u32 = 600;

fn word(word: &'static str) -> Rc<Plan> {
    Word(word).into()
}

fn then(first: &Rc<Plan>, rest: &Rc<Plan>) -> Rc<Plan> {
    Sequence(first.clone(), rest.clone()).into()
}

fn repeat(body: &Rc<Plan>) -> Rc<Plan> {
    Fix(Choice(then(body, &Again.into()), Not(body.clone()).into()).into()).into()
}

fn below(down: &'static str, body: &Rc<Plan>) -> Rc<Plan> {
    then(&word(down), &then(body, &word("Up")))
}

/// The prelude's loops and traversals are among them, and so is a part that comes twice.
fn plans() -> impl Strategy<Value = Rc<Plan>> {
    let leaf = prop_oneof![
        6 => select(&["Lower", "Pick", "Spend"][..]),
        4 => select(&["Strip", "Earn", "Keep", "Count", "Zero"][..]),
        3 => select(&CHECKS[..]),
        2 => select(&["Up", "Down", "Downs", "Right", "succeed", "fail"][..]),
    ];
    leaf.prop_map(word).prop_recursive(3, 14, 2, |inner| {
        (0..17, inner.clone(), inner, 0..usize::MAX).prop_map(|(shape, s, t, number)| {
            let (again, label) = (Rc::new(Again), |body| Rc::new(Label(number, body)));
            match shape {
                0 | 1 => then(&s, &t),
                2 => Choice(s, t).into(),
                3 => OrElse(s, label(t)).into(),
                4 => then(&Not(s).into(), &t),
                5 => then(&s, &label(t)),
                6 => OrElse(s, word("succeed")).into(),
                7 => repeat(&s),
                8 => repeat(&then(&s, &t)),
                9 => Fix(OrElse(s, then(&t, &again)).into()).into(),
                10 => Fix(Choice(s, below("Downs", &again)).into()).into(),
                11 => Fix(OrElse(below("Downs", &again), s).into()).into(),
                12 => below("Down", &Fix(OrElse(s, then(&word("Right"), &again)).into()).into()),
                13 => below("Downs", &s),
                14 => then(&repeat(&s), &then(&t, &label(s))),
                15 => then(&Not(then(&s, &t)).into(), &then(&s, &label(t))),
                _ => OrElse(Choice(s.clone(), t).into(), label(s)).into(),
            }
        })
    })
}

/// Every small term with every focus in it, in each environment that a check can tell apart.
fn worlds() -> Vec<World> {
    let node = |left: &Tree, right: &Tree| Tree::Node([left.clone(), right.clone()].into());
    let [zero, one, two] = [0, 1, 2].map(Tree::Leaf);
    let pairs = [node(&zero, &zero), node(&zero, &one), node(&one, &zero), node(&two, &one)];
    let deep = [
        node(&pairs[1], &pairs[2]),
        node(&zero, &pairs[0]),
        node(&node(&pairs[0], &one), &pairs[3]),
    ];
    let mut worlds = Vec::new();
    for term in [zero, one, two].into_iter().chain(pairs).chain(deep) {
        for path in
            [&[][..], &[0], &[1], &[0, 0]].into_iter().filter(|path| term.at(path).is_some())
        {
            let world = |(n, m)| World { term: term.clone(), path: path.into(), n, m };
            worlds.extend([(0, false), (1, true), (2, false), (0, true), (2, true)].map(world));
        }
    }
    worlds
}

fn findings(plan: &Plan) -> Vec<Diagnostic> {
    let mut workspace = Workspace::new(Memory::default());
    let file =
        workspace.open(Source::Untitled("test".into()), &format!("{RULES}strategy s = {plan}"));
    workspace.refresh();
    workspace.diagnostics(file)
}

fn observe(plans: &[Rc<Plan>]) -> Observer {
    let mut observer = Observer::default();
    for world in worlds() {
        for plan in plans {
            observer.fuel = 400;
            observer.run(plan, &world);
        }
    }
    observer
}

/// Runs `property`, which says whether there was a report, and gives how many there were.
fn reports(
    cases: u32,
    plans: impl Strategy<Value = Rc<Plan>>,
    property: fn(&Rc<Plan>) -> bool,
) -> u32 {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let count = Cell::new(0);
    let result = TestRunner::new(config).run(&plans, |plan| {
        count.set(count.get() + u32::from(property(&plan)));
        Ok(())
    });
    result.unwrap();
    count.get()
}

fn has(findings: &[Diagnostic], code: Code) -> bool {
    findings.iter().any(|found| found.code == code)
}

#[test]
fn a_loop_is_reported_if_it_has_no_guard_and_only_if_it_can_idle() {
    let count = reports(CASES, plans(), |plan| {
        let is_reported = has(&findings(plan), Code::LeftRecursion);
        // Each loop by itself too, since one that no run reaches is still an error.
        let mut loops = plan.all();
        loops.retain(|part| matches!(**part, Fix(_)));
        let seen = observe(&loops);
        assert!(is_reported || !seen.has_idled_unguarded, "missed: {plan}");
        assert!(!is_reported || seen.has_idled, "false: {plan}");
        is_reported
    });
    assert!((CASES / 20..CASES / 2).contains(&count), "{count}");
}

#[test]
fn no_unreachable_label_is_ever_entered() {
    let count = reports(CASES, plans(), |plan| {
        let mut found = findings(plan);
        found.retain(|found| found.code == Code::UnreachableLabel);
        let seen = observe(&Vec::from_iter((!found.is_empty()).then(|| plan.clone())));
        // One label can stand in several places, each with a finding of its own.
        for (label, places) in plan.all().iter().filter_map(|part| {
            label_of(part).map(|label| {
                (label, plan.all().iter().filter(|other| label_of(other) == Some(label)).count())
            })
        }) {
            let named = |words| {
                found
                    .iter()
                    .filter(|found| {
                        found.message == format!("no run can {words} the label `l{label}`")
                    })
                    .count()
            };
            assert!(
                named("reach") < places || !seen.entered.contains(&label),
                "l{label} is entered: {plan}"
            );
            assert!(
                named("reach") + named("get through") < places || !seen.passed.contains(&label),
                "l{label} is passed: {plan}"
            );
        }
        !found.is_empty()
    });
    assert!(count > CASES / 10, "{count}");
}

fn label_of(plan: &Plan) -> Option<usize> {
    if let Label(number, _) = *plan { Some(number) } else { None }
}

/// With no check, whether two ways begin alike depends on no guess about what a check is for.
fn plans_without_checks() -> impl Strategy<Value = Rc<Plan>> {
    let leaf = select(&["Any", "Any", "Lower", "Lower", "Keep", "Count", "succeed"][..]);
    leaf.prop_map(word).prop_recursive(3, 8, 2, |inner| {
        (0..5, inner.clone(), inner).prop_map(|(shape, s, t)| match shape {
            0 | 1 => then(&s, &t),
            2 => Choice(s, t).into(),
            3 => Choice(then(&word("Any"), &s), word("succeed")).into(),
            _ => {
                Fix(Choice(word("succeed"), then(&then(&word("Lower"), &s), &Again.into())).into())
                    .into()
            }
        })
    })
}

#[test]
fn a_left_factor_is_reported_just_when_two_ways_begin_alike() {
    let count = reports(CASES, plans_without_checks(), |plan| {
        let is_reported = has(&findings(plan), Code::LeftFactor);
        let mut observer = Observer { fuel: 20_000, ..Observer::default() };
        let is_complete = observer
            .run(plan, &World { term: Tree::Leaf(9), path: Vec::new(), n: 0, m: false })
            .is_some();
        // Two ways that both take no step, and go on alike, are no choice between steps.
        let has_one_empty_way = plan.all().iter().all(|part| empty_ways(part) < 2);
        assert!(is_reported || !observer.has_two_ways || !has_one_empty_way, "missed: {plan}");
        assert!(!is_reported || observer.has_two_ways || !is_complete, "false: {plan}");
        is_reported
    });
    assert!((CASES / 10..CASES * 9 / 10).contains(&count), "{count}");
}

fn empty_ways(plan: &Plan) -> usize {
    match plan {
        Word(word) => usize::from(!["Any", "Lower"].contains(word)),
        Sequence(left, right) => empty_ways(left) * empty_ways(right),
        Choice(left, right) => empty_ways(left) + empty_ways(right),
        Fix(body) => empty_ways(body),
        _ => 0,
    }
}
