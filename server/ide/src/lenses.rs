//! What can be run from the text, and the results to show in it.

use strat_analysis::{FileId, Outcome, Site, Workspace, names_function};
use strat_syntax::Span;
use strat_syntax::ast::{FieldValue, Item};

use crate::declarations;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    RunDerivation,
    NextSteps,
    StepThrough,
    RunOnTerm,
    Diagram,
    TestExercise,
    AddSamples,
    Explain,
    TryAsStudent,
    Export,
}

impl Purpose {
    pub fn title(self) -> &'static str {
        match self {
            Self::RunDerivation => "▶ Run derivation",
            Self::NextSteps => "Next steps",
            Self::StepThrough => "Step through",
            Self::RunOnTerm => "Run on a term…",
            Self::Diagram => "Diagram",
            Self::TestExercise => "Test exercise",
            Self::AddSamples => "Add generated samples",
            Self::Explain => "Why not?",
            Self::TryAsStudent => "Try as a student",
            Self::Export => "Export",
        }
    }

    /// The kind of declaration that it is offered on.
    pub fn subject(self) -> &'static str {
        match self {
            Self::RunDerivation | Self::NextSteps | Self::StepThrough => "a sample",
            Self::RunOnTerm | Self::Diagram => "a strategy or an exercise",
            Self::TestExercise => "an exercise",
            Self::AddSamples => "an exercise with a generator",
            Self::Explain => "a sample or an attempt",
            Self::TryAsStudent | Self::Export => "an exercise or an assignment",
        }
    }
}

/// The things to offer at one declaration.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Lens {
    pub span: Span,
    pub purposes: Vec<Purpose>,
    pub exercise: String,
    pub term: Option<String>,
}

/// Those of the declarations that overlap `span`.
pub fn lenses(workspace: &Workspace, file: FileId, span: Span) -> Vec<Lens> {
    use Purpose::*;
    let lens = |(site, offset): (strat_analysis::Site, usize)| {
        let declaration = &site.declaration;
        let (name, purposes, term) = match &declaration.item {
            Item::Sample(sample) if names_function(workspace, file, &sample.name.text) => {
                return None;
            }
            Item::Assignment(assignment) => (&assignment.name, vec![TryAsStudent, Export], None),
            Item::Attempt(attempt) => (&attempt.name, vec![Explain], None),
            Item::Sample(sample) => (
                &sample.name,
                vec![RunDerivation, NextSteps, StepThrough, Explain],
                strat_analysis::request_text(workspace, &site),
            ),
            Item::Strategy(definition) if definition.parameters.is_empty() => {
                (&definition.name, vec![RunOnTerm, Diagram], None)
            }
            Item::Strategy(definition) => (&definition.name, vec![Diagram], None),
            Item::Exercise(exercise) => {
                let lineage = workspace.lineage(&site);
                let generates = (lineage.iter().filter_map(Site::exercise))
                    .flat_map(|exercise| &exercise.fields)
                    .any(|field| matches!(field.value, FieldValue::Generator(_)));
                (
                    &exercise.name,
                    [RunOnTerm, Diagram, TestExercise]
                        .into_iter()
                        .chain(generates.then_some(AddSamples))
                        .chain([TryAsStudent, Export])
                        .collect(),
                    None,
                )
            }
            _ => return None,
        };
        (!name.text.is_empty()).then(|| Lens {
            span: declaration.code().shifted(offset),
            purposes,
            exercise: name.text.to_string(),
            term,
        })
    };
    declarations(workspace, file, span).filter_map(lens).collect()
}

/// The results of the samples, attempts and tests in `span` that have run, each at its offset.
pub fn hints(workspace: &Workspace, file: FileId, span: Span) -> Vec<(usize, String)> {
    let outcomes =
        declarations(workspace, file, span).filter_map(|(site, _)| workspace.outcome(&site));
    let hints = outcomes.flat_map(Outcome::hints);
    hints.filter_map(|(site, text)| Some((workspace.locate(&site)?.end, text.into()))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::EVERYTHING;
    use crate::testing::fixture;

    #[test]
    fn a_sample_has_its_lenses_and_its_result() {
        let fixture = fixture(
            "strategy s = repeat(somewhere(Add <|> Mul))\nsample s: (a^3 // three\n * a^4)^2‸ // end",
        );
        let sample = lenses(&fixture.workspace, fixture.file, fixture.cursor).remove(0);
        assert_eq!(
            (sample.purposes[0], sample.term.as_deref()),
            (Purpose::RunDerivation, Some("(a^3 * a^4)^2"))
        );
        assert_eq!(
            hints(&fixture.workspace, fixture.file, EVERYTHING),
            [(fixture.cursor.start, "a^14, 2 steps".into())]
        );
    }
}
