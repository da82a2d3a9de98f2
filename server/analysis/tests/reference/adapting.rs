//! An adapted exercise, held against the same one written out by hand.

use std::collections::BTreeSet;
use std::rc::Rc;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use strat_analysis::Compiled;
use strat_engine::{Budget, Cancel, Error, Notation, State, Tutor};

use crate::plan::Plan;
use crate::tree::{MAJOR_RULES, RULE_NAMES, RULES, Tree};
use crate::{compile, config, described, plans, trees};

const UNSEEN: [&str; MAJOR_RULES] = ["LowerUnseen", "PickUnseen", "OrderUnseen", "SpendUnseen"];

/// Whether `plan` is a use of the rule, strategy or label with this name.
fn is_use(plan: &Plan, name: &str) -> bool {
    match plan {
        Plan::Rule(rule) => RULE_NAMES[*rule] == name,
        Plan::Named(own, _) => *own == name,
        Plan::Label(own, _) => own.to_string() == name,
        _ => false,
    }
}

/// `plan` with `new` of each use of `name`, from the inside out.
fn changed(plan: &Plan, name: &str, new: &dyn Fn(Plan) -> Plan) -> Plan {
    let inside = plan.with_parts(&|part| changed(part, name, new).into());
    if is_use(plan, name) { new(inside) } else { inside }
}

fn in_label(label: Plan, wrap: fn(Rc<Plan>) -> Plan) -> Plan {
    label.with_parts(&|body| wrap(body.clone().into()).into())
}

/// With each named strategy filled in, and a minor rule for each that is hidden.
fn written_out(plan: &Plan, hidden: &[&str]) -> Plan {
    match plan {
        Plan::Rule(rule @ ..MAJOR_RULES) if hidden.contains(&RULE_NAMES[*rule]) => {
            Plan::Named(UNSEEN[*rule], Plan::Fail.into())
        }
        Plan::Named("hidden", body) => written_out(body, &RULE_NAMES),
        Plan::Named(_, body) => written_out(body, hidden),
        _ => plan.with_parts(&|part| written_out(part, hidden).into()),
    }
}

fn declarations() -> String {
    let twin = |(line, name): (&str, _)| {
        format!("minor rule {name}:{}\n", line.split_once(':').unwrap().1)
    };
    RULES.to_owned()
        + &String::from_iter(
            RULES.lines().filter(|it| it.starts_with("rule")).zip(UNSEEN).map(twin),
        )
}

fn start<'e>(compiled: &'e Compiled, tree: &Tree) -> Result<(Tutor<'e>, State), Error> {
    let budget = Budget { work: 300_000, ..Budget::default() };
    let mut tutor = Tutor::new(&compiled.exercise, budget, Cancel::default());
    let state = tutor.parse(&tree.to_string()).and_then(|term| tutor.start(term))?;
    Ok((tutor, state))
}

fn finals(tutor: &mut Tutor, state: &State) -> Result<BTreeSet<String>, Error> {
    tutor.finals(state)?.into_iter().map(|term| tutor.print(term, Notation::Text)).collect()
}

/// All that a student meets who takes the chosen steps, each from a stored state.
fn story(compiled: &Compiled, tree: &Tree, choices: &[Index]) -> Result<Vec<String>, Error> {
    let (mut tutor, mut state) = start(compiled, tree)?;
    let mut story = Vec::new();
    for choice in choices {
        let (steps, ends) = (tutor.all_firsts(&state)?, finals(&mut tutor, &state)?);
        let hints = Vec::from_iter(steps.iter().map(|step| described(&mut tutor, step)));
        story.push(format!("{hints:?} {ends:?} {}", tutor.can_finish(&state)?));
        if steps.is_empty() {
            break;
        }
        let stored = tutor.encode(&choice.get(&steps).state)?;
        state = tutor.resume(&stored)?.state;
    }
    Ok(story)
}

/// Two uses of a named strategy share its `</>`, and two copies do not.
fn without_preference(plan: &Plan) -> Plan {
    match plan.with_parts(&|part| without_preference(part).into()) {
        Plan::Prefer(first, second) => Plan::Choice(first, second),
        other => other,
    }
}

/// Three strategies: the exercise's, a `part` that it uses, and an `other` that uses that too.
fn strategies() -> impl Strategy<Value = [Plan; 3]> {
    [plans(3), plans(2), plans(2)].prop_map(|all| {
        let [main, part, other] = all.each_ref().map(without_preference);
        let used = Rc::new(Plan::Named("part", part.clone().into()));
        let labelled = Plan::Label('k', Plan::Choice(main.into(), used.clone()).into());
        let main = Plan::Sequence(
            labelled.into(),
            Plan::Choice(used.clone(), Plan::Rule(1).into()).into(),
        );
        [main, part, Plan::OrElse(other.into(), used)]
    })
}

fn changes() -> impl Strategy<Value = Vec<(&'static str, &'static str)>> {
    let field = |key, names: &'static [&str]| select(names).prop_map(move |name| (key, name));
    let all = [
        field("replace", &["Lower", "Pick", "Drop", "part"]),
        field("without", &["Lower", "Order", "Earn", "l"]),
        field("forbid", &["Pick", "Spend"]),
        field("hide", &["Lower", "Order", "k", "l"]),
    ];
    (all.prop_map(Vec::from).prop_shuffle(), 1..=3usize)
        .prop_map(|(all, count)| all[..count].to_vec())
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn an_adapted_exercise_behaves_as_one_that_is_written_out(
        [main, part, other] in strategies(), changes in changes(), tree in trees(), choices in any::<[Index; 4]>(),
    ) {
        let (mut by_hand, mut hidden, mut last) = (main.clone(), Vec::new(), 0);
        let mut source = format!("{RULES}strategy part = {part}\nstrategy other = {other}\nstrategy unused = label l (fail)\n");
        source += &format!("exercise e0\n  strategy: {main}\n");
        // Each change is made in an exercise of its own, or else in the one before.
        for (index, (&(key, name), choice)) in changes.iter().zip(choices).enumerate() {
            if choice.index(2) == 0 {
                source += &format!("exercise e{} extends e{}\n", index + 1, std::mem::replace(&mut last, index + 1));
            }
            source += &format!("  {key}: {name}{}\n", if key == "replace" { " with other" } else { "" });
            let is_reached = changed(&by_hand, name, &|_| Plan::Again) != by_hand;
            by_hand = changed(&by_hand, name, &|used| match (key, &used) {
                ("replace", _) => Plan::Named("other", other.clone().into()),
                ("hide", Plan::Label(..)) => in_label(used, |body| Plan::Named("hidden", body)),
                ("hide", _) => used,
                _ => Plan::Fail,
            });
            hidden.extend((key == "hide" && is_reached).then_some(name));
        }
        source += &format!("exercise s extends e{last}");
        let plain = format!("{}strategy s = {}", declarations(), written_out(&by_hand, &hidden));
        let [adapted, plain] = [&source, &plain].map(|text| story(&compile(text), &tree, &choices));
        prop_assume!(adapted.is_ok() && plain.is_ok());
        prop_assert_eq!(adapted.unwrap(), plain.unwrap(), "{}", source);
    }

    #[test]
    fn a_collapsed_exercise_ends_in_the_same_terms(
        [main, part, _] in strategies(), label in select(vec!["k", "l", "k, l"]), tree in trees(), choices in any::<[Index; 3]>(),
    ) {
        let shared = format!("{RULES}strategy part = {part}\nstrategy unused = label l (fail)\n");
        let adapted = compile(&format!("{shared}exercise s\n  strategy: {main}\n  collapse: {label}"));
        // No other side of a `<%>` gets a turn inside one step.
        let whole = |plan, name| changed(&plan, name, &|label| in_label(label, Plan::Atomic));
        let original = compile(&format!("{RULES}strategy s = {}", written_out(&label.split(", ").fold(main, whole), &[])));
        let expected = start(&original, &tree).and_then(|(mut tutor, state)| finals(&mut tutor, &state));
        prop_assume!(expected.is_ok() && story(&adapted, &tree, &choices).is_ok());
        let (mut tutor, mut state) = start(&adapted, &tree).unwrap();
        prop_assert_eq!(finals(&mut tutor, &state), expected);
        // The steps lead to all of those terms, and none shows a rule from inside the label.
        for choice in choices {
            let (Ok(steps), Ok(first), Ok(all)) = (tutor.all_firsts(&state), tutor.one_first(&state), finals(&mut tutor, &state)) else { break };
            let Ok(further) = steps.iter().map(|step| finals(&mut tutor, &step.state)).collect::<Result<Vec<_>, _>>() else { break };
            let further = BTreeSet::from_iter(further.into_iter().flatten());
            prop_assert!(further == all || further.is_subset(&all) && tutor.can_finish(&state) != Ok(false));
            let hints = Vec::from_iter(steps.iter().map(|step| described(&mut tutor, step)));
            for (rule, .., labels) in &hints {
                prop_assert!(label.contains(rule) || !labels.iter().any(|open| open.chars().any(|it| label.contains(it))));
            }
            let hint = first.map(|step| described(&mut tutor, &step));
            prop_assert_eq!(hint.map(|it| (it.0, it.1, it.2)), hints.into_iter().next().map(|it| (it.0, it.1, it.2)));
            if steps.is_empty() {
                break;
            }
            state = choice.get(&steps).state.clone();
        }
    }
}
