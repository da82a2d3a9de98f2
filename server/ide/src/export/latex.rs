//! A derivation as a piece of a LaTeX document that loads `amsmath`, and perhaps nothing else.
//!
//! It is a list and no `align`, because only in a paragraph does TeX break a text or a term over
//! lines.

use strat_engine::Language;
use strat_service::{Derivation, Shown};

use super::latex_text::{self, UNKNOWN_CHARACTER, UNKNOWN_CHARACTER_DEFINITION};
use super::rows::rows;
use super::verdict::verdict;

/// What stands before and after derivations in a document of their own.
pub const LATEX_DOCUMENT: [&str; 2] = [
    "\\documentclass[a4paper]{article}\n\\usepackage{amsmath}\n\\begin{document}\n\n",
    "\n\\end{document}\n",
];

const BEGIN: &str = r"\begin{list}{$\Rightarrow$}{\leftmargin=2em \labelwidth=1.5em \labelsep=.5em
    \topsep=3ex \itemsep=1ex \parsep=.5ex \lineskip=1ex \lineskiplimit=.3ex \raggedright}";

/// TeX refuses a very long line of input, and people dislike one.
const LINE_LENGTH: usize = 120;

pub(super) fn lines(name: &str, derivation: &Derivation, language: &Language) -> Vec<String> {
    let verdict = verdict(derivation, language);
    let rows = rows(derivation);
    let mut items = vec![format!(r"\item[$\bullet$] {}", term(&derivation.start))];
    for (index, row) in rows.iter().enumerate() {
        let why =
            row.text(latex_text::text, term).unwrap_or_else(|| latex_text::text(&row.title()));
        let (label, style) = if row.is_major { ("", "") } else { (r"[$\cdot$]", r"\itshape") };
        items.push(format!(r"{} {{\small{style} {why}\par}}\nopagebreak", item(label, index)));
        items.push(format!("  {}", term(row.shown)));
    }
    // Minor rules may have changed the term since.
    if rows.last().map_or(&derivation.start, |row| row.shown).term != derivation.end.shown.term {
        items.push(format!(r"\item {}", term(&derivation.end.shown)));
    }
    if !derivation.is_solution() {
        let mut rest = verdict.chars();
        let first = String::from_iter(rest.next().into_iter().flat_map(char::to_uppercase));
        items.push(format!(r"\item[] \textbf{{{}.}}", latex_text::text(&(first + rest.as_str()))));
        for (index, obstacle) in derivation.obstacles.iter().enumerate() {
            items.push(format!(
                r"{} {{\small {}.\par}}",
                item("[--]", index),
                prose(&obstacle.message)
            ));
        }
    }

    let mut lines = vec![format!("% {name}, {}", verdict.replace(['\n', '\r'], " ")), BEGIN.into()];
    if items.iter().any(|item| item.contains(UNKNOWN_CHARACTER)) {
        lines.push(UNKNOWN_CHARACTER_DEFINITION.into());
    }
    lines.extend(items.iter().map(|item| wrapped(&format!("  {item}"))));
    lines.push(r"\end{list}".into());
    lines
}

/// The first of a row of items stays on the page of the line that introduces them.
fn item(label: &str, index: usize) -> String {
    if index == 0 {
        format!(r"{{\samepage\item{label}\leavevmode}}\ignorespaces")
    } else {
        format!(r"\item{label}")
    }
}

fn term(shown: &Shown) -> String {
    let Some(latex) = &shown.latex else { return code(&shown.term) };
    let has_rows = latex.contains(r"\begin");
    // Fractions in one row of a matrix would touch those in the next.
    let room = if has_rows && latex.contains(r"\frac") { r"\def\arraystretch{1.3}" } else { "" };
    format!(r"${room}\displaystyle {}$", latex_text::formula(latex.trim_end()))
}

fn code(text: &str) -> String {
    format!(r"\texttt{{{}}}", latex_text::text(text))
}

/// A message in which backticks mark code.
fn prose(message: &str) -> String {
    let piece = |(index, piece)| if index % 2 == 1 { code(piece) } else { latex_text::text(piece) };
    message.split('`').enumerate().map(piece).collect()
}

/// To TeX the end of a line is a space.
fn wrapped(line: &str) -> String {
    let (mut output, mut length) = (String::new(), 0);
    for word in line.split_inclusive(' ') {
        if length + word.len() > LINE_LENGTH && word != " " {
            output.truncate(output.trim_end().len());
            output += "\n    ";
            length = 4;
        }
        output += word;
        length += word.len();
    }
    output
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_keeps_the_words_and_starts_no_paragraph() {
        let line = format!("  a{} {} b", " ".repeat(300), r"\alpha  +".repeat(100));
        let output = wrapped(&line);
        assert!(output.split_whitespace().eq(line.split_whitespace()));
        assert!(
            output.lines().all(|line| (1..=LINE_LENGTH).contains(&line.trim().len())),
            "{output}"
        );
    }
}
