//! The assignments that are on offer, as a client sees them.

use indexmap::IndexSet;
use schemars::JsonSchema;
use serde::Serialize;
use smol_str::SmolStr;
use strat_analysis::{Namespace, Site};
use strat_syntax::ast::{self, Item, Problems};

use crate::Catalogue;
use crate::listing::{Exercise, Texts};

#[derive(Debug, Serialize, JsonSchema)]
pub struct Assignments {
    pub assignments: Vec<Assignment>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Assignment {
    pub name: SmolStr,
    /// A request about a task has this `module`, and `NAME.EXERCISE` as its `exercise`.
    pub module: String,
    pub texts: Texts,
    pub tasks: Vec<Task>,
    /// What a student may ask for, of `hint`, `step` and `solution`.
    help: Vec<&'static str>,
    /// Those of its tasks.
    exercises: Vec<Exercise>,
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Task {
    Given {
        exercise: SmolStr,
        term: String,
    },
    /// So many different problems from the exercise's generator.
    Drawn {
        exercise: SmolStr,
        draw: u32,
        difficulty: &'static str,
    },
}

impl Assignment {
    /// `None` if an exercise of it cannot run.
    pub(crate) fn of(catalogue: &Catalogue, site: &Site, module: &str) -> Option<Self> {
        let Item::Assignment(assignment) = &site.declaration.item else { return None };
        let workspace = &catalogue.workspace;
        let compiled = |name: &SmolStr| {
            catalogue.compiled(site.file, &format!("{}.{name}", assignment.name.text), None).ok()
        };
        let task = |ast::Task { exercise, problems, .. }: &ast::Task| {
            let exercise = exercise.text.clone();
            Some(match *problems {
                Problems::Given(ref term) => {
                    Task::Given { term: compiled(&exercise)?.for_request(term)?, exercise }
                }
                Problems::Drawn(draw, difficulty) => {
                    Task::Drawn { exercise, draw, difficulty: difficulty.name() }
                }
            })
        };
        let names = IndexSet::<_>::from_iter(assignment.tasks.iter().map(|it| &it.exercise.text));
        let exercise = |name| Some(Exercise::of(&*compiled(name)?, module, Vec::new()));
        let given =
            strat_analysis::Texts::new(workspace, site.file).of(site, Namespace::Assignment);
        let texts = given.iter().filter_map(|given| {
            Some((given.text().tag(), &*given.text().wordings.last()?.words.value))
        });
        let texts = Vec::from_iter(texts);
        Some(Self {
            name: assignment.name.text.clone(),
            module: module.into(),
            texts: texts.iter().map(|(language, text)| (&**language, *text)).collect(),
            tasks: assignment.tasks.iter().map(task).collect::<Option<_>>()?,
            help: assignment.help.iter().map(|help| help.name()).collect(),
            exercises: names.into_iter().map(exercise).collect::<Option<_>>()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::testing::ask;

    const MANY_SUBJECTS: &str = r#"import "std/equations"
import "std/derivatives"
import "std/sets"
exercise gentle extends quadratic
  without: VariablesRight
text Divide = "Share."
assignment week
  task gentle: x^2 = 4"#;

    #[test]
    fn a_task_is_read_without_the_signs_of_other_subjects_and_with_the_texts_of_its_file() {
        for (exercise, term, submitted) in [
            ("week.differentiate", "d(x, x^3)", "f'(x) = 3x^2"),
            ("week.quadratic", "x^2 + 3x - 10 = 0", "D = 49"),
            ("week.gentle", "x^2 + 3x - 10 = 0", "{2, -5}"),
            ("week.simplifySet", "A ∪ A'", "U"),
        ] {
            let request = json!({"service": "diagnose", "exercise": exercise, "term": term, "submitted": submitted});
            let reply = ask(MANY_SUBJECTS, &request);
            assert!(reply["ready"] == true || reply["diagnosis"] == "Similar", "{reply}");
        }
        let request = json!({"service": "onefirst", "exercise": "week.linear", "term": "2x = 6"});
        assert_eq!(ask(MANY_SUBJECTS, &request)["step"]["text"], "Share.");
    }
}
