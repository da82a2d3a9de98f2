//! Imports, names, lowering to the engine, and diagnostics.
//!
//! A [`Workspace`] holds the files. It reads them through a [`FileSystem`], and after an edit checks
//! again only the declarations that depend on a name that the edit touched.

mod adapted;
mod audit;
mod backlog;
mod check;
mod code;
mod compile;
mod diagnostic;
mod exports;
mod finding;
mod flow;
mod index;
mod lints;
mod lower;
mod names;
mod notation;
mod outcome;
mod preview;
mod results;
mod site;
mod source;
mod spelling;
mod tasks;
#[cfg(test)]
mod testing;
mod texts;
mod translate;
mod trial;
mod why;
mod workspace;

pub use audit::{Audit, Tested};
pub use backlog::{Batch, CheckedBatch};
pub use code::{Code, Severity};
pub use compile::{
    CompileError, Compiled, Glossary, Obstacle, Said, Subject, Words, compile, compile_function,
};
pub use diagnostic::{Diagnostic, Edit, EditPart, Fix, Related, counted};
pub use exports::{Export, STANDARD, exports};
pub use flow::{Beginning, beginning};
pub use index::{InScope, Index};
pub use lower::{Adaptation, Applied, adaptation, names_function, references, unread_backticks};
pub use names::{Entry, Key, Kind, Namespace, Reference, Target, declared};
pub use notation::{in_scope, request_text};
pub use outcome::Outcome;
pub use preview::{Affected, Preview};
pub use results::News;
pub use site::{FileId, Site};
pub use source::{FileSystem, LIBRARY, Memory, Source};
pub use texts::{Given, Texts, can_have_text};
pub use translate::{Missing, missing_texts};
pub use trial::{Trial, wrong_result};
pub use why::{Because, Why};
pub use workspace::Workspace;
