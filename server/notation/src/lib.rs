//! How terms are written: one table of forms, one reader, and printers for text, LaTeX and MathML.

mod characters;
mod clash;
mod declared;
mod input;
mod output;
mod palette;
mod read;
#[cfg(test)]
mod round_trip;
mod table;
#[cfg(test)]
mod testing;
mod text;
mod tokens;
mod typeset;
mod vocabulary;

pub use characters::greek_in_latex;
pub use characters::is_one_letter;
pub use clash::Clash;
pub use declared::{Declared, Level, Piece};
pub use input::Writing;
pub use input::{Input, StepFault};
pub use output::Notation;
pub use output::print;
pub use palette::{Button, palette};
pub use read::Context;
pub use read::Language;
pub use table::Notations;
pub use vocabulary::Vocabulary;
