//! `circling-hint`: hints that undo a right line of an attempt.

use strat_engine::{Budget, Error, Notation, State, Term, Tutor};
use strat_syntax::ast::{Item, Verdict};
use strat_syntax::excerpt;

use crate::{Code, Diagnostic, Site, Trial};

/// The finding for the first line of an attempt after which the hints go back.
pub(super) fn circling(trial: &Trial, budget: Budget) -> Result<Option<(Site, Diagnostic)>, Error> {
    let Item::Attempt(attempt) = &trial.site.declaration.item else { return Ok(None) };
    let tutor = &mut Tutor::new(&trial.compiled.exercise, budget, trial.cancel.clone());
    let start = trial.start(tutor, Some(&attempt.term))?;
    let played = trial.play(tutor, attempt)?;
    let mut lines = vec![tutor.term(&start)];
    lines.extend(played.iter().map(|played| tutor.term(&played.diagnosis.state)));
    for (index, played) in played.iter().enumerate() {
        let (earlier, [line, later @ ..]) = lines.split_at(index + 1) else { break };
        let is_right = matches!(
            played.diagnosis.verdict,
            Verdict::Expected | Verdict::Detour | Verdict::Correct
        );
        // An attempt that goes back itself says that its author wants that.
        let goes_back = later.iter().any(|next| next != line && earlier.contains(next));
        if is_right
            && !goes_back
            && !earlier.contains(line)
            && let Some((rule, back)) = way_back(tutor, &played.diagnosis.state, earlier)?
        {
            let message = format!("after this line the hints lead back to `{}`", excerpt(&back));
            let diagnostic = Diagnostic::new(Code::CirclingHint, played.line.step.span(), message)
                .note(format!("the first hint is `{rule}`"))
                .help("let the strategy go on from this line");
            return Ok(Some((trial.site.clone(), diagnostic)));
        }
    }
    Ok(None)
}

/// The first hinted rule and the earlier line that is reached, unless that line is the answer.
fn way_back(
    tutor: &mut Tutor,
    state: &State,
    earlier: &[Term],
) -> Result<Option<(String, String)>, Error> {
    let steps = tutor.derivation(state)?.steps;
    for step in steps.split_last().map_or(&[][..], |(_, before)| before) {
        let hinted = tutor.term(&step.state);
        if earlier.contains(&hinted) {
            let rule = tutor.exercise.program.rule(steps[0].rule).name.to_string();
            return Ok(Some((rule, tutor.print(hinted, Notation::Text)?)));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use strat_engine::OneCore;

    use crate::Code;
    use crate::testing::opened;

    fn circles(lines: &str) -> bool {
        let (mut workspace, file) = opened(&format!(
            "rule Product: m * n => {{m * n}} if isNumber(m) && isNumber(n)
rule Sum: m + n => {{m + n}} if isNumber(m) && isNumber(n)
exercise e
  strategy: repeat(somewhere(Sum) |> somewhere(Product))
  equivalence: sameValue
attempt e: 7 * 102
{lines}\n"
        ));
        let tested = workspace.audit(file, "e").unwrap().run(Default::default(), &OneCore).unwrap();
        tested.outcome.diagnostics().any(|diagnostic| diagnostic.code == Code::CirclingHint)
    }

    #[test]
    fn only_a_right_line_that_the_hints_undo_is_reported() {
        assert!(circles("then 7 * (100 + 2)"));
        assert!(!circles("then 700 + 14"));
        assert!(!circles("then 7 * (100 + 3)"));
        assert!(!circles("then 7 * (100 + 2) then 7 * 102"));
    }
}
