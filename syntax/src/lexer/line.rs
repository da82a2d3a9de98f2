//! What a line is, from its first words. That alone decides where declarations start.

use super::{is_space, name_length, normalised};
use crate::{Keyword, Role};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Line {
    /// It starts a declaration.
    Keyword(Keyword),
    Doc,
    /// Blank, or an ordinary comment.
    Empty,
    Code,
}

impl Line {
    pub(crate) fn starts_declaration(self) -> bool {
        matches!(self, Self::Keyword(_))
    }
}

/// The rest of a line that starts with `private` and a further word.
pub(crate) fn after_private(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(is_space).strip_prefix(Keyword::Private.text())?;
    let trimmed = rest.trim_start_matches(is_space);
    (trimmed.len() < rest.len() && name_length(trimmed) > 0).then_some(trimmed)
}

pub(crate) fn classify(line: &str) -> Line {
    let is_indented = line.starts_with([' ', '\t']);
    let line = after_private(line).unwrap_or(line).trim_start_matches(is_space);
    if line.starts_with("///") && !line.starts_with("////") {
        return Line::Doc;
    } else if line.is_empty() || line.starts_with("//") {
        return Line::Empty;
    }
    let (word, rest) = first_word(line);
    match Keyword::named(&normalised(word)).filter(|keyword| keyword.has(Role::Declaration)) {
        Some(Keyword::Notation) if !is_notation(rest, is_indented) => Line::Code,
        Some(Keyword::Predicate) if !is_predicate(rest) => Line::Code,
        Some(Keyword::Translation) if !is_translation(rest) => Line::Code,
        Some(Keyword::Assignment) if !is_assignment(rest, is_indented) => Line::Code,
        Some(keyword) if !rest.starts_with(':') => Line::Keyword(keyword),
        _ => Line::Code,
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(name_length(text));
    (word, rest.trim_start_matches(is_space))
}

/// Whether the word `notation` before `rest` is the keyword. Released files may have it as a name.
fn is_notation(rest: &str, is_indented: bool) -> bool {
    let (name, rest) = first_word(rest);
    let is_parameter =
        |next: char| next.is_alphanumeric() || is_space(next) || "_,'".contains(next);
    let has_heading = match rest.strip_prefix('(') {
        Some(inside) => (inside.trim_start_matches(is_parameter).strip_prefix(')'))
            .is_some_and(|after| after.trim_start_matches(is_space).starts_with(':')),
        None => rest.starts_with(':') && !Role::Field.includes(name),
    };
    !name.is_empty() && (has_heading || !is_indented && Keyword::named(name).is_none())
}

/// The same for `predicate`. A name and a bracket follow it.
fn is_predicate(rest: &str) -> bool {
    let (name, rest) = first_word(rest);
    let goes_on = Role::EndsTerm.includes(name) || Role::InExpression.includes(name);
    !name.is_empty() && !goes_on && rest.starts_with('(')
}

/// The same for `translation`. A language follows it, and then a path or nothing.
fn is_translation(rest: &str) -> bool {
    let (language, rest) = first_word(rest);
    let rest = rest.strip_prefix('-').map_or(rest, |region| first_word(region).1);
    let goes_on = Role::EndsTerm.includes(language) || Role::InExpression.includes(language);
    let ends = rest.is_empty() || rest.starts_with("//");
    !language.is_empty()
        && (rest.starts_with('"') || ends && !goes_on && !Role::InExercise.includes(language))
}

/// The same for `assignment`. A name follows it, and then nothing.
fn is_assignment(rest: &str, is_indented: bool) -> bool {
    let (name, rest) = first_word(rest);
    let goes_on = [Role::EndsTerm, Role::InExpression, Role::InExercise, Role::Guess];
    !name.is_empty()
        && (rest.is_empty() || rest.starts_with("//"))
        && !(is_indented && goes_on.iter().any(|role| role.includes(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_released_file_may_have_a_name_assignment() {
        assert_eq!(classify("assignment week3 // soon\n"), Line::Keyword(Keyword::Assignment));
        for line in ["  assignment <*> A", "  assignment\n", "  assignment if\n", "assignment(a)"] {
            assert_eq!(classify(line), Line::Code, "{line}");
        }
    }

    #[test]
    fn a_predicate_has_a_name_and_patterns() {
        assert_eq!(classify("private predicate isSum(_ + _)"), Line::Keyword(Keyword::Predicate));
        for line in ["predicate <*> A", "  predicate if (a)", "predicate(a)", "predicate\n"] {
            assert_eq!(classify(line), Line::Code, "{line}");
        }
    }

    #[test]
    fn a_translation_has_a_language_and_perhaps_a_path() {
        for line in ["translation nl\n", "translation pt-BR \"a.strat\"", "translation is \"a\""] {
            assert_eq!(classify(line), Line::Keyword(Keyword::Translation), "{line}");
        }
        for line in ["translation <*> A", "translation if\n", "translation if a", "translation(a)"]
        {
            assert_eq!(classify(line), Line::Code, "{line}");
        }
    }

    #[test]
    fn notation_is_a_keyword_only_where_it_cannot_be_a_name() {
        for line in
            ["notation f(a): a", "  private notation in(a, b):", " notation E:", "notation un"]
        {
            assert_eq!(classify(line), Line::Keyword(Keyword::Notation), "{line}");
        }
        for line in [
            "notation <*> A",
            "notation if (a)",
            " notation ready: f",
            "notation(a)",
            " notation f(A)",
        ] {
            assert_eq!(classify(line), Line::Code, "{line}");
        }
    }
}
