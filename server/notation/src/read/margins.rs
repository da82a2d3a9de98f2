//! What stands around a step and is no part of it: `so` before it, and `| :7` after it.

use super::context::{Context, Setting, Subject};
use super::habits::{ends_operand, mark};
use crate::table::{Grammar, Origin};
use crate::tokens::{Kind, Token};

/// What may stand before a step, to link it to the line before.
#[rustfmt::skip]
const LINKS: &[&[&str]] = &[
    &["⇔"], &["⇒"], &["→"], &["↔"], &["≡"], &["∴"], &["<", "=", ">"], &["<", "-", ">"], &["=", ">"], &["-", ">"], &["=", "=", "="],
];

/// What may name the answer, where `#` is a name that the exercise does not have.
#[rustfmt::skip]
const LABELS: &[&[&str]] = &[
    &["="], &["#'", "="], &["#", "(", "_", ")", "="], &["#", "/", "#", "="], &[r"\frac", "{", "#", "}", "{", "#", "}", "="],
];

const COMPARISONS: [&str; 6] = ["=", "<", ">", "≤", "≥", "≠"];

pub(super) struct Margins<'a> {
    pub context: &'a Context,
    pub grammar: &'a Grammar,
    pub setting: Setting<'a>,
}

fn compares(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| COMPARISONS.contains(&&*token.text))
}

/// How many more brackets are open after `token`.
fn opens(token: &Token) -> i32 {
    match &*token.text {
        "(" | "[" | "{" | r"\{" => 1,
        ")" | "]" | "}" | r"\}" => -1,
        _ => 0,
    }
}

impl Margins<'_> {
    /// The step alone, with a comma before a condition that is set off in another way.
    pub(super) fn trimmed(&self, mut tokens: Vec<Token>) -> Vec<Token> {
        tokens.pop_if(|last| {
            [".", "✓", "✔"].iter().any(|end| last.text == *end && !self.grammar.declares(end))
        });
        tokens.drain(..self.heading(&tokens));
        tokens.drain(..self.opening_word(&tokens));
        tokens.truncate(self.bracketed_remark(&tokens).unwrap_or(tokens.len()));
        tokens.drain(..self.link(&tokens));
        if self.context.subject.has_comparisons() {
            tokens.truncate(self.remark(&tokens).unwrap_or(tokens.len()));
        }
        if self.context.subject.has_comparisons() || self.context.subject == Subject::Value {
            self.set_off_condition(&mut tokens);
        }
        tokens
    }

    fn means(&self, token: &Token, meaning: &str) -> bool {
        token.kind == Kind::Name
            && !self.context.has(&token.text)
            && !self.grammar.declares(&token.text)
            && self.setting.writing.language.meaning(&token.text.to_lowercase()) == Some(meaning)
    }

    /// Whether it is a word or a Roman numeral, and so no part of a formula here.
    fn is_word(&self, token: &Token) -> bool {
        let is_known = |text: &str| {
            [text.into(), text.to_lowercase()]
                .iter()
                .any(|it: &String| self.context.has(it) || self.setting.arity(it).is_some())
        };
        let text = token.text.trim_end_matches('\'');
        let is_numeral = text.chars().all(|letter| letter == 'I' || letter == 'V');
        let is_prose = token.kind == Kind::Name
            && text.chars().count() > 2
            && text.chars().all(char::is_alphabetic);
        // `xyz` and `sinx` are products.
        let is_product = text.chars().all(|letter| is_known(&String::from(letter)))
            || self.setting.symbols.keys().any(|symbol| {
                symbol.len() > 2 && text.contains(symbol.as_str()) && text.len() <= symbol.len() + 2
            });
        (is_prose || is_numeral && matches!(token.kind, Kind::Name | Kind::Letters))
            && !(is_known(text)
                || is_product
                || self.grammar.declares(text)
                || self.setting.writing.has_exact_letters())
            && !["true", "false", "not", "sqrt", "Infinity"].contains(
                &self.setting.writing.language.meaning(&text.to_lowercase()).unwrap_or(text),
            )
    }

    /// The length of `Substitution:`, `I - II:` or `LHS =` at the start.
    fn heading(&self, tokens: &[Token]) -> usize {
        let is_formula = self.context.subject == Subject::Formula;
        let ends = |token: &Token| {
            token.text == ":" && !self.grammar.declares(":")
                || is_formula && ["=", "≡"].contains(&&*token.text)
        };
        let Some(end) = tokens.iter().take(8).position(ends) else { return 0 };
        let mut names = tokens[..end]
            .iter()
            .filter(|token| matches!(token.kind, Kind::Name | Kind::Letters))
            .peekable();
        let is_heading = names.peek().is_some() && names.all(|name| self.is_word(name));
        let has_step = end + 1 < tokens.len() && self.context.subject != Subject::Unknown;
        if is_heading && has_step { end + 1 } else { 0 }
    }

    /// Where a remark such as `(De Morgan)` or `(:2)` begins. A label `(2)` and a remark `(-6)` could be factors,
    /// so only the loose reading goes without those.
    fn bracketed_remark(&self, tokens: &[Token]) -> Option<usize> {
        let open = self.last_brackets(tokens).filter(|&open| tokens[open].is_spaced)?;
        let (before, inside) = (tokens[..open].last()?, &tokens[open + 1..tokens.len() - 1]);
        let first = inside.first()?;
        let is_plain = inside.iter().any(|token| self.is_word(token))
            || [":", "÷", "/", "*", "·", "⋅", "×"].contains(&&*first.text);
        let is_short =
            inside.len() == 1 || inside.len() <= 3 && ["+", "-", "−"].contains(&&*first.text);
        let is_remark =
            is_plain || is_short && self.context.is_loose && self.context.subject.has_comparisons();
        let is_whole = ends_operand(before)
            && self.setting.arity(&before.text).is_none()
            && self.setting.connective(&before.text).is_none();
        (is_remark && is_whole && !compares(inside) && self.context.subject != Subject::Unknown)
            .then_some(open)
    }

    /// The `(` of the `)` at the end.
    fn last_brackets(&self, tokens: &[Token]) -> Option<usize> {
        tokens.last().filter(|last| last.text == ")" && self.grammar.side_by_side().is_none())?;
        let mut depth = 0;
        let is_outside = |token| {
            depth += opens(token);
            depth == 0
        };
        tokens.iter().rposition(is_outside).filter(|&open| tokens[open].text == "(")
    }

    /// The length of `so` or `check:` at the start.
    fn opening_word(&self, tokens: &[Token]) -> usize {
        match tokens {
            [word, stop, _, ..] if self.means(word, "so") && [",", ":"].contains(&&*stop.text) => 2,
            [word, next, ..] if self.means(word, "so") && next.text != "=" => 1,
            _ => 0,
        }
    }

    /// The length of an arrow at the start, or of a name for the answer.
    fn link(&self, tokens: &[Token]) -> usize {
        let begins_term = |sign: &str| {
            let mut forms = self.grammar.led_by(sign);
            forms.any(|form| form.origin == Origin::Declared && !form.follows_operand())
        };
        let fits = |(token, &wanted): (&Token, &&str)| match wanted {
            "_" => true,
            "#" | "#'" => {
                let is_new = matches!(token.kind, Kind::Name | Kind::Letters)
                    && !self.context.has(&token.text);
                is_new
                    && token.text.len() <= 3
                    && (wanted == "#" && token.text.starts_with(['f', 'g', 'h', 'y', 'd'])
                        || token.text.ends_with('\''))
            }
            _ => token.text == wanted && !begins_term(wanted),
        };
        let starts = |words: &&&[&str]| {
            words.len() < tokens.len() && tokens.iter().zip(words.iter()).all(fits)
        };
        let labels = match self.context.subject {
            Subject::Value if self.context.has_lists => &[&["="][..], &["∼"], &["~"]][..],
            Subject::Value => LABELS,
            Subject::Formula => &LABELS[..1],
            _ => &[],
        };
        LINKS.iter().chain(labels).find(starts).map_or(0, |words| words.len())
    }

    /// Where a remark such as `| :7` begins: at a bar that has no partner, after all comparisons.
    fn remark(&self, tokens: &[Token]) -> Option<usize> {
        let is_bar = |token: &Token| {
            ["|", "∣"].contains(&&*token.text) && !self.grammar.declares(&token.text)
        };
        // Some schools write a slash for the bar. Only before these signs can it be no division.
        let is_slash = |pair: &[Token]| {
            pair[0].text == "/"
                && pair[0].is_spaced
                && ["+", ":", "÷", "*", "·", "⋅", "×"].contains(&&*pair[1].text)
        };
        let at =
            tokens.windows(2).rposition(is_slash).or_else(|| tokens.iter().rposition(is_bar))?;
        let (step, [bar, remark @ ..]) = tokens.split_at(at) else { return None };
        let first = remark.first()?;
        let is_set_off = bar.is_spaced && !self.context.has(&first.text)
            || [":", "÷", "/", "*", "·", "⋅", "×", "+", "-", "−"].contains(&&*first.text);
        let is_lone = step.iter().filter(|token| is_bar(token)).count() % 2 == 0
            && step.iter().map(opens).sum::<i32>() == 0;
        let is_whole = step.last().is_some_and(|last| ends_operand(last) || is_bar(last));
        (is_set_off && is_lone && is_whole && compares(step) && !compares(remark)).then_some(at)
    }

    /// Makes `…, x ≠ 1` of `… (x ≠ 1)` and of `… where x ≠ 1`.
    fn set_off_condition(&self, tokens: &mut Vec<Token>) {
        if let Some(open) = self.bracketed_condition(tokens) {
            tokens.pop();
            tokens[open] = mark(",", &tokens[open], &tokens[open]);
        }
        let word = (1..tokens.len()).find(|&at| self.means(&tokens[at], "where"));
        match word.filter(|&at| compares(&tokens[at..])) {
            Some(at) if tokens[at - 1].text == "," => drop(tokens.remove(at)),
            Some(at) => tokens[at] = mark(",", &tokens[at], &tokens[at]),
            None => {}
        }
    }

    /// The `(` of a comparison at the end that follows an operand.
    fn bracketed_condition(&self, tokens: &[Token]) -> Option<usize> {
        let open = self.last_brackets(tokens)?;
        let (before, inside) = (tokens[..open].last()?, &tokens[open + 1..tokens.len() - 1]);
        let is_word = before.kind == Kind::Name && !self.context.has(&before.text);
        let is_own_letter = |first: &Token| {
            matches!(first.kind, Kind::Name | Kind::Letters)
                && (!self.context.has(&first.text) || self.context.letters.contains(&first.text))
        };
        let is_inequality = inside
            .iter()
            .any(|token| COMPARISONS[1..].contains(&&*token.text) || token.text == "!");
        let is_condition =
            compares(inside) && (is_inequality || inside.first().is_some_and(is_own_letter));
        (ends_operand(before) && !is_word && is_condition).then_some(open)
    }
}
