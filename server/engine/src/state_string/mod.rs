//! States as strings, which any process can go on from. [`layout`] describes the formats.
//!
//! A state has two halves. Its term and its problem mean the same to every strategy, and are read
//! first, without one. Its positions are node numbers, which mean something only in the graph that
//! they were made in. So they are used only if the fingerprints agree; otherwise the strategy starts
//! again on the term. That is what lets an author, or a release, change a strategy under a class.

mod decode;
mod encode;
mod focus;
mod layout;
mod resume;

pub(crate) use encode::encode;
pub use resume::Resumed;
pub(crate) use resume::resume;
