//! A derivation for a terminal or a worksheet.

mod latex;
mod latex_text;
mod markdown;
mod rows;
mod terminal;
mod verdict;

use strat_engine::Language;
use strat_service::Derivation;

pub use latex::LATEX_DOCUMENT;
pub(crate) use markdown::markdown_text;

#[derive(Debug, Clone, Copy)]
pub enum Format<'a> {
    /// With ANSI colours, for the caller to strip where they are not wanted.
    Terminal,
    Markdown(&'a Language),
    /// Fits the page if the derivation was asked for with `paged`.
    Latex(&'a Language),
}

pub fn export(name: &str, derivation: &Derivation, format: Format) -> String {
    let lines = match format {
        Format::Terminal => terminal::lines(name, derivation),
        Format::Markdown(language) => markdown::lines(name, derivation, language),
        Format::Latex(language) => latex::lines(name, derivation, language),
    };
    lines.join("\n") + "\n"
}
