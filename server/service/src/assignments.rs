//! The assignments that are on offer, as a client sees them.

use indexmap::IndexSet;
use schemars::JsonSchema;
use serde::Serialize;
use smol_str::SmolStr;
use strat_analysis::{Namespace, Site, term_text};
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
    /// What a request about one of its tasks has as `module`.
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
        let task = |ast::Task { exercise, problems, .. }: &ast::Task| {
            let exercise = exercise.text.clone();
            match *problems {
                Problems::Given(ref term) => {
                    Task::Given { exercise, term: term_text(workspace, site, term) }
                }
                Problems::Drawn(draw, difficulty) => {
                    Task::Drawn { exercise, draw, difficulty: difficulty.name() }
                }
            }
        };
        let names = IndexSet::<_>::from_iter(assignment.tasks.iter().map(|it| &it.exercise.text));
        let exercise = |name: &SmolStr| {
            Some(Exercise::of(
                &*catalogue.compiled(site.file, name, None).ok()?,
                module,
                Vec::new(),
            ))
        };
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
            tasks: assignment.tasks.iter().map(task).collect(),
            help: assignment.help.iter().map(|help| help.name()).collect(),
            exercises: names.into_iter().map(exercise).collect::<Option<_>>()?,
        })
    }
}
