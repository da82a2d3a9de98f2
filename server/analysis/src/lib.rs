//! Imports, names, lowering to the engine, and diagnostics.
//!
//! A [`Workspace`] holds the files. It reads them through a [`FileSystem`], and after an edit checks
//! again only the declarations that depend on a name that the edit touched.

mod audit;
mod check;
mod compile;
mod diagnostic;
mod flow;
mod lower;
mod names;
mod source;
mod stuck;
#[cfg(test)]
mod testing;
mod trial;
mod workspace;

pub use audit::Audit;
pub use compile::{CompileError, Compiled};
pub use diagnostic::{Code, Diagnostic, Edit, Fix, Related, Severity, counted};
pub use flow::Beginning;
pub use names::{Entry, Key, Kind, Namespace, Reference, Site, Target, declared};
pub use source::{FileSystem, LIBRARY, Memory, Source};
pub use stuck::Hindrance;
pub use trial::{Outcome, Trial};
pub use workspace::{FileId, Workspace};
