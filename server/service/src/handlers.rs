//! What each service does. The table says which handler it has, and passes the fields.

use std::collections::BTreeMap;

use strat_analysis::Why;
use strat_engine::{Notation, RuleId, State, Term};
use strat_syntax::ast::Verdict;
use strat_syntax::{excerpt, normalised};

use crate::answerer::Answerer;
use crate::error::{ErrorCode, Failure};
use crate::reply::{
    Applied, Count, Derivation, Diagnosis, Explanation, Finals, Generated, Hint, Readiness,
    Reading, Rules, Steps,
};
use crate::request::{Difficulty, Location};

pub(crate) use crate::signs::signs;

type Handled<T> = Result<T, Failure>;

pub(crate) fn all_firsts(answerer: &mut Answerer, state: State) -> Handled<Steps> {
    let steps = answerer.tutor.all_firsts(&state)?;
    Ok(Steps { steps: steps.iter().map(|step| answerer.step(step, true)).collect::<Handled<_>>()? })
}

pub(crate) fn one_first(answerer: &mut Answerer, state: State) -> Handled<Hint> {
    let step = answerer.tutor.one_first(&state)?;
    let tidied = if step.is_none() { answerer.tutor.tidied(&state)? } else { None };
    let marked = step.as_ref().filter(|_| answerer.request.mathml);
    let place = marked.and_then(|step| answerer.tutor.place(&state, step));
    let place = place.filter(|place| !place.is_empty());
    let term = answerer.tutor.term(&state);
    Ok(Hint {
        place: place.map(|place| answerer.shown(term, Some(&place))).transpose()?,
        step: step.map(|step| answerer.step(&step, true)).transpose()?,
        tidied: tidied.map(|state| answerer.point(&state)).transpose()?,
    })
}

pub(crate) fn derivation(
    answerer: &mut Answerer,
    state: State,
    &minor: &bool,
) -> Handled<Derivation> {
    Ok(answerer.derivation(&state, minor)?.0)
}

pub(crate) fn steps_remaining(answerer: &mut Answerer, state: State) -> Handled<Count> {
    Ok(Count { count: answerer.tutor.derivation(&state)?.steps.len() })
}

pub(crate) fn finals(answerer: &mut Answerer, state: State) -> Handled<Finals> {
    let terms = answerer.tutor.finals(&state)?.into_iter();
    let terms = terms.map(|term| answerer.tutor.print(term, Notation::Text));
    Ok(Finals { terms: terms.collect::<Result<_, _>>()? })
}

pub(crate) fn ready(answerer: &mut Answerer, state: State) -> Handled<Readiness> {
    let (ready, term) = (answerer.tutor.ready(&state)?, answerer.tutor.term(&state));
    Ok(Readiness {
        ready: ready.hold,
        unmet: answerer.unmet(&ready.unmet, term)?,
        at: answerer.point(&state)?,
    })
}

pub(crate) fn apply(
    answerer: &mut Answerer,
    state: State,
    rule: &str,
    location: &Location,
    arguments: &Option<BTreeMap<String, String>>,
) -> Handled<Applied> {
    let rule = rule_named(answerer, rule)?;
    let arguments = arguments.as_ref().map(|given| in_order(answerer, rule, given)).transpose()?;
    let step = answerer.tutor.apply(&state, rule, arguments.as_deref(), &location.0)?;
    Ok(Applied { step: answerer.step(&step, true)? })
}

pub(crate) fn rule_named(answerer: &Answerer, name: &str) -> Handled<RuleId> {
    let unknown =
        || ErrorCode::UnknownRule.because(format!("there is no rule `{}`", excerpt(name)));
    answerer.tutor.exercise.rule_named(&normalised(name)).ok_or_else(unknown)
}

/// The term for each parameter of `rule`.
fn in_order(
    answerer: &mut Answerer,
    rule: RuleId,
    given: &BTreeMap<String, String>,
) -> Handled<Vec<Term>> {
    let rule = answerer.tutor.exercise.program.rule(rule);
    if given.len() != rule.parameters.len()
        || !rule.parameters.iter().all(|name| given.contains_key(name.as_str()))
    {
        let wanted = if rule.parameters.is_empty() {
            "no arguments".into()
        } else {
            format!("the arguments `{}`", rule.parameters.join("`, `"))
        };
        return Err(ErrorCode::BadRequest.because(format!("`{}` takes {wanted}", rule.name)));
    }
    rule.parameters.iter().map(|name| Ok(answerer.tutor.parse(&given[name.as_str()])?)).collect()
}

pub(crate) fn explain(
    answerer: &mut Answerer,
    state: State,
    rule: &Option<String>,
    submitted: &Option<String>,
    claim: &Option<String>,
    &derive: &bool,
) -> Handled<Explanation> {
    let rule = rule.as_ref().map(|name| rule_named(answerer, name)).transpose()?;
    answerer.tutor.claim = claim.as_ref().map(|name| rule_named(answerer, name)).transpose()?;
    let step =
        submitted.as_ref().map(|text| answerer.tutor.diagnose_text(&state, text)).transpose()?;
    let derivation =
        (derive && step.is_none()).then(|| answerer.tutor.derivation(&state)).transpose()?;
    let term =
        answerer.tutor.term(derivation.as_ref().map_or(&state, |derivation| &derivation.state));
    let mut why = Why::new(answerer.compiled, &mut answerer.tutor);
    match (&step, &derivation) {
        (Some((submission, diagnosis)), _) => why.diagnosis(submission, diagnosis, rule)?,
        (None, Some(derivation)) => why.derivation(&state, derivation, rule)?,
        (None, None) => why.rules(&state, rule)?,
    }
    let lines = why.lines;
    Ok(Explanation {
        reasons: lines.into_iter().map(|line| answerer.reason(line)).collect(),
        about: answerer.shown(term, None)?,
    })
}

pub(crate) fn applicable(
    answerer: &mut Answerer,
    state: State,
    location: &Location,
) -> Handled<Rules> {
    let rules = answerer.tutor.applicable(&state, &location.0)?;
    Ok(Rules { rules: rules.into_iter().map(|rule| answerer.rule_name(rule)).collect() })
}

pub(crate) fn generate(
    answerer: &mut Answerer,
    (): (),
    difficulty: &Option<Difficulty>,
    seed: &Option<u64>,
) -> Handled<Generated> {
    let seed = seed.unwrap_or_else(|| (answerer.context.fresh_seed)().into());
    let term = answerer.tutor.generate(difficulty.unwrap_or(Difficulty::Medium).into(), seed)?;
    let state = answerer.tutor.start(term)?;
    Ok(Generated { at: answerer.point(&state)?, seed })
}

pub(crate) fn diagnose(
    answerer: &mut Answerer,
    state: State,
    submitted: &str,
    claim: &Option<String>,
    _replay: &bool,
) -> Handled<Diagnosis> {
    answerer.tutor.claim = claim.as_ref().map(|name| rule_named(answerer, name)).transpose()?;
    let (submission, diagnosis) = answerer.tutor.diagnose_text(&state, submitted)?;
    let wording = diagnosis
        .rule
        .as_ref()
        // The text of a rule tells the student to use it.
        .filter(|_| diagnosis.verdict != Verdict::Forbidden)
        .map(|&(rule, _, application)| answerer.wording(rule, application))
        .transpose()?;
    let (rule, location) =
        diagnosis.rule.map(|(rule, location, _)| (answerer.rule_name(rule), location)).unzip();
    let (ready, term) =
        (answerer.tutor.ready(&diagnosis.state)?, answerer.tutor.term(&diagnosis.state));
    let mark = diagnosis.slip.as_ref().map(|slip| &slip.location[..]);
    Ok(Diagnosis {
        submitted: answerer.written(submission.written, mark)?,
        slip: diagnosis.slip.map(|slip| answerer.slip(slip)).transpose()?,
        note: diagnosis.is_note,
        diagnosis: diagnosis.verdict.name(),
        wording: wording.unwrap_or_default(),
        rule,
        location: location.map(Location),
        rules: diagnosis.rules.iter().map(|&rule| answerer.rule_name(rule)).collect(),
        suspect: diagnosis.suspect.map(|rule| answerer.rule_name(rule)),
        witness: diagnosis.witness.map(|witness| answerer.witness(witness)).transpose()?,
        new_names: if diagnosis.verdict == Verdict::NotEq && !diagnosis.is_note {
            submission.new_names
        } else {
            Vec::new()
        },
        ready: ready.hold,
        unmet: answerer.unmet(&ready.unmet, term)?,
        at: answerer.point(&diagnosis.state)?,
    })
}

pub(crate) fn read(
    answerer: &mut Answerer,
    state: Option<State>,
    submitted: &str,
) -> Handled<Reading> {
    let (term, new_names) = answerer.tutor.read_step(state.as_ref(), submitted)?;
    Ok(Reading { submitted: answerer.written(term, None)?, new_names })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::testing::ask;

    #[test]
    fn a_derivation_of_no_steps_takes_its_trailing_minor_rules() {
        let rules = "rule A: 1 => 2\nminor rule Tidy: a + 0 => a\nminor rule Other: a + 0 => 0 + a";
        for (strategy, term, end) in [
            ("repeat(A) <*> try(Tidy)", "x + 0", "x"),
            ("Down <*> Tidy <*> Up", "[x + 0]", "[x]"),
            ("Tidy <|> Other", "x + 0", "x"),
            // As after a step, a position that has a further step does not take them.
            ("Tidy <|> Down <*> A <*> fail", "1 + 0", "1 + 0"),
        ] {
            let source = format!("{rules}\nstrategy s = {strategy}");
            let request = json!({"service": "derivation", "exercise": "s", "term": term});
            let reply = ask(&source, &request);
            assert_eq!([&reply["term"], &reply["outcome"]], [end, "finished"], "{strategy}");
            assert_eq!((&reply["start"]["term"], &reply["steps"]), (&json!(term), &json!([])));
            let request = json!({"service": "ready", "exercise": "s", "state": reply["state"]});
            assert_eq!(ask(&source, &request)["term"], end);
        }
    }

    #[test]
    fn a_seed_comes_from_the_request_or_else_from_the_caller() {
        let source = "generator any: 1..1000000\nexercise e\n strategy: fail\n generator: any";
        let generate =
            |seed| ask(source, &json!({"service": "generate", "exercise": "e", "seed": seed}));
        assert_eq!(generate(None), generate(Some(7)));
        assert_ne!(generate(None)["term"], generate(Some(8))["term"]);
    }
}
