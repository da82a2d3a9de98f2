//! A derivation as Markdown, with its terms between dollar signs.

use strat_engine::Language;
use strat_service::{Derivation, Shown};

use super::rows::rows;
use super::verdict::verdict;

pub(super) fn lines(name: &str, derivation: &Derivation, language: &Language) -> Vec<String> {
    let mut lines = vec![format!("## {}\n\nStart: {}", text(name), term(&derivation.start))];
    let rows = rows(derivation);
    lines.extend((!rows.is_empty()).then(String::new));
    for row in rows {
        let why = row.text(text, term_in_text).map(|why| format!(" ({why})")).unwrap_or_default();
        let emphasis = if row.is_major { "**" } else { "*" };
        lines.push(format!(
            "- {emphasis}{}{emphasis}{why}: {}",
            text(&row.title()),
            term(row.shown)
        ));
    }
    let (end, verdict) =
        (term(&derivation.end.shown), markdown_text(&verdict(derivation, language)));
    lines.push(format!("\n{}: {end}, {verdict}.", markdown_text(&language.say("result", &[]))));
    lines.extend(
        derivation.obstacles.iter().map(|obstacle| format!("\n{}.", prose(&obstacle.message))),
    );
    lines
}

fn term(shown: &Shown) -> String {
    shown.latex.as_ref().map_or_else(|| code(&shown.term), |latex| format!("${}$", formula(latex)))
}

/// A dollar sign opens and closes a formula only where no letter or digit touches it.
fn term_in_text(shown: &Shown) -> String {
    format!(" {} ", term(shown))
}

/// The same formula with nothing in it that means something in Markdown. GitHub reads Markdown
/// first, and would turn `\\` into `\`, and `x\_1` into a subscript.
fn formula(latex: &str) -> String {
    let mut output = String::new();
    let mut rest = latex.trim();
    // Of the commands that set text, a term has only `\textit` and `\textrm`, and never nested.
    let mut text_command = None;
    while let Some(next) = rest.chars().next() {
        text_command = [r"\textit{", r"\textrm{"]
            .into_iter()
            .find(|command| rest.starts_with(command))
            .or(text_command.filter(|_| next != '}'));
        let replacement = REPLACEMENTS.iter().find(|(from, _)| rest.starts_with(from));
        match (replacement, text_command) {
            (Some((_, to)), Some(command)) => output.extend(["}", to, command]),
            (Some((_, to)), None) => output += to,
            (None, _) => output.push(next),
        }
        rest = &rest[replacement.map_or(next.len_utf8(), |(from, _)| from.len())..];
        let would_join = replacement.is_some_and(|(_, to)| to.ends_with(char::is_alphabetic));
        output.extend((would_join && rest.starts_with(char::is_alphabetic)).then_some(' '));
    }
    output
}

const REPLACEMENTS: &[(&str, &str)] = &[
    (r"\\", r"\cr"),
    (r"\;", r"\enspace "),
    (r"\_", r"\underline{\phantom{n}}"),
    (r"\,", r"\thinspace "),
    (r"\:", r"\thinspace "),
    (r"\!", r"\negthinspace "),
    (r"\{", r"\lbrace "),
    (r"\}", r"\rbrace "),
    (r"\|", r"\Vert "),
    (r"\#", r"{\char35}"),
    (r"\$", r"{\char36}"),
    (r"\%", r"{\char37}"),
    (r"\&", r"{\char38}"),
    ("*", r"\ast "),
    ("~", r"\space "),
    ("_", " _ "),
    ("<", r"\lt"),
    (">", r"\gt"),
];

fn code(text: &str) -> String {
    format!("`{}`", text.replace(char::is_control, " "))
}

/// A message in which backticks mark code.
fn prose(message: &str) -> String {
    let piece = |(index, piece): (usize, &str)| {
        if index % 2 == 1 && !piece.is_empty() { code(piece) } else { text(piece) }
    };
    message.split('`').enumerate().map(piece).collect()
}

/// Text beside formulas. GitHub takes even an escaped `$` for the start of one, but not in code.
fn text(text: &str) -> String {
    let characters: Vec<_> = text.chars().collect();
    let run = |run: &[char]| {
        let run = String::from_iter(run);
        if run.starts_with('$') { code(&run) } else { markdown_text(&run) }
    };
    characters.chunk_by(|first, second| (*first == '$') == (*second == '$')).map(run).collect()
}

/// `text` so that Markdown shows it as it is.
pub(crate) fn markdown_text(text: &str) -> String {
    let mut output = String::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let is_special = match character {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '$' | '|' | '~' | '#' | '!' => {
                true
            }
            // A superscript and a citation, to Pandoc.
            '^' | '@' => true,
            // An emoji, or the start of a link.
            ':' => characters.peek().is_some_and(|next| !next.is_whitespace()),
            '.' => output.ends_with("www"),
            _ => false,
        };
        output.extend(is_special.then_some('\\'));
        output.push(if character.is_control() { ' ' } else { character });
    }
    output
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_holds_no_markdown() {
        assert_eq!(formula(r"x_{1} < \alpha "), r"x _ {1} \lt \alpha");
        assert_eq!(formula(r"1 & 2 \\ 3 & 4"), r"1 & 2 \cr 3 & 4");
        assert_eq!(
            formula(r"\textrm{é\_1} > \mathrm{a\_1}"),
            r"\textrm{é}\underline{\phantom{n}}\textrm{1} \gt \mathrm{a\underline{\phantom{n}}1}"
        );
    }

    #[test]
    fn a_text_starts_no_formula_and_no_link() {
        assert_eq!(text("$$x$ at: www.a.nl http://b"), r"`$$`x`$` at: www\.a.nl http\://b");
    }

    #[test]
    fn a_message_keeps_its_code() {
        assert_eq!(prose("`a * b` <is> `c\nd`"), r"`a * b` \<is\> `c d`");
    }
}
