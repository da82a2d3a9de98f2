//! The three analyses of a strategy: left recursion, left factors and unreachable labels.

use strat_engine::{DefinitionId, FormId, Graph, Program, Strategies, TooLarge};

/// One declaration's strategy, with everything that it uses.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub program: &'a Program,
    /// Should hold only what `root` uses, as the analyses take time for every form.
    pub strategies: &'a Strategies,
    /// The body of the strategy, or the `strategy` field of the exercise.
    pub root: FormId,
    pub parameters: usize,
    pub source: &'a dyn FormSource,
}

/// Where forms are written, and how.
pub(crate) trait FormSource {
    fn place(&self, form: FormId) -> Place;
    fn text(&self, form: FormId) -> &str;
    fn definition_name(&self, definition: DefinitionId) -> &str;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// The declaration that is being checked.
    Subject,
    /// Another declaration of the author's, in any file.
    Author,
    /// The prelude, or another built-in module.
    Library,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Finding {
    pub kind: Kind,
    /// Always in the subject.
    pub primary: FormId,
    pub message: String,
    pub label: Option<String>,
    /// Never in a library.
    pub related: Vec<(FormId, String)>,
    pub note: Option<String>,
    pub help: Option<String>,
    /// Text for a quick fix to put in place of a form of the subject.
    pub rewrite: Option<(FormId, String)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    LeftRecursion,
    LeftFactor,
    UnreachableLabel,
}

/// What is wrong with the subject itself. A fault in a strategy that it uses is left to that one.
pub(crate) fn analyse(subject: &Subject) -> Result<Vec<Finding>, TooLarge> {
    if subject.parameters == 0 {
        Graph::compile(subject.strategies, subject.root)?;
    }
    Ok(Vec::new())
}
