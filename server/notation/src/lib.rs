//! How terms are written: one table of forms, one reader, and printers for text, LaTeX and MathML.

mod characters;
mod clash;
mod declared;
mod input;
mod language;
mod output;
mod palette;
mod paper;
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

pub use characters::{greek_in_latex, is_one_letter};
pub use clash::Clash;
pub use declared::{Declared, Level, Piece};
pub use input::{Input, Part, Readings, Refusal, RefusalKind};
pub use language::{LANGUAGES, Language, Phrases};
pub use output::{Notation, print};
pub use palette::{Button, palette};
pub use read::{Context, Writing};
pub use table::Notations;
pub use vocabulary::Vocabulary;
