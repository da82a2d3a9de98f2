//! Habits of students that only the line before can make sense of. They are mended on the tokens.

use smol_str::SmolStr;
use strat_syntax::Family;

use super::context::{Context, Subject};
use crate::characters::raised;
use crate::language::Language;
use crate::table::{Form, Grammar, Spelling};
use crate::tokens::{Kind, RAISED, Token};

/// The signs for no solution, and for all numbers.
const SETS: &[(&str, &str)] = &[
    ("∅", "false"),
    ("ø", "false"),
    ("{}", "false"),
    (r"\{\}", "false"),
    ("ℝ", "true"),
    (r"\mathbb{r}", "true"),
];
/// What is typed for a sign that a keyboard lacks, where a notation has that sign.
const SET_SIGNS: &[(&str, &str)] = &[("u", "∪"), ("n", "∩"), ("-", "∖")];
/// The most words in a phrase such as `no real solution`.
const LONGEST_PHRASE: usize = 8;

pub(super) struct Habits<'a> {
    pub context: &'a Context,
    pub grammar: &'a Grammar,
    pub language: &'a Language,
}

pub(super) fn ends_operand(token: &Token) -> bool {
    !matches!(token.kind, Kind::Mark | Kind::Opener)
        || [")", "}", RAISED[1]].contains(&&*token.text)
}

/// Puts the signs of sets for what is typed in their place, between two operands of a problem.
pub(super) fn put_set_signs(tokens: &mut [Token], grammar: &Grammar) {
    for index in 1..tokens.len().saturating_sub(1) {
        let sign = SET_SIGNS.iter().find(|(typed, _)| tokens[index].text == *typed);
        if let Some((_, meant)) = sign.filter(|(_, meant)| grammar.declares(meant))
            && SET_SIGNS.iter().all(|(_, other)| tokens[index - 1].text != *other)
        {
            tokens[index] = mark(meant, &tokens[index], &tokens[index]);
        }
    }
}

/// Whether `name` is `x1`, `x_1` or `x₁` for the unknown `x`.
fn is_first_of(unknown: &str, name: &str) -> bool {
    name.strip_prefix(unknown).is_some_and(|index| ["1", "_1", "₁"].contains(&index))
}

pub(super) fn mark(text: &str, from: &Token, to: &Token) -> Token {
    Token {
        kind: Kind::Mark,
        text: text.into(),
        span: from.span.to(to.span),
        is_spaced: from.is_spaced,
    }
}

fn truth_of_phrase(tokens: &[Token], language: &Language) -> Option<&'static str> {
    let words = (tokens.len() <= LONGEST_PHRASE).then_some(tokens)?;
    let phrase = String::from_iter(words.iter().map(|token| &*token.text)).to_lowercase();
    let set = SETS.iter().find(|(sign, _)| *sign == phrase).map(|(_, truth)| *truth);
    set.or(language.meaning(&phrase)).filter(|meaning| ["true", "false"].contains(meaning))
}

/// A step after `true` or `false` is a formula, unless it has a comparison or is `no solution`.
pub(super) fn subject_after_truth(
    tokens: &[Token],
    grammar: &Grammar,
    language: &Language,
) -> Subject {
    let mut rest = tokens;
    while let Some(first) = rest.first() {
        let length = |form: &Form| form.lead().filter(|it| it.starts(rest)).map(Spelling::len);
        let forms = grammar.led_by(&first.text).filter_map(|form| Some((length(form)?, form)));
        let longest = forms.max_by_key(|&(length, _)| length);
        let operator = longest.and_then(|(_, form)| form.meaning.operator());
        if operator.is_some_and(|operator| matches!(operator.family(), Family::Comparison(_))) {
            return Subject::Statement;
        }
        rest = &rest[longest.map_or(1, |(length, _)| length)..];
    }
    if truth_of_phrase(tokens, language).is_some() { Subject::Statement } else { Subject::Formula }
}

impl Habits<'_> {
    pub(super) fn mended(&self, tokens: Vec<Token>) -> Vec<Token> {
        if let Some(truth) = self.truth_in_words(&tokens) {
            return vec![truth];
        }
        let has_equations =
            tokens.iter().filter(|token| ["=", "<", ">", "≤", "≥"].contains(&&*token.text)).count()
                > 1;
        let is_matrix = tokens.iter().any(|token| token.text.ends_with("matrix}"));
        let (mut mended, mut rest) = (Vec::with_capacity(tokens.len()), &tokens[..]);
        while let Some(first) = rest.first() {
            let is_declared =
                self.grammar.declares(&first.text) || is_matrix && first.text == r"\\";
            let start = mark("", first, first);
            let found = self
                .respelled(mended.last().unwrap_or(&start), rest, has_equations)
                .filter(|_| !is_declared);
            let (count, new) = found.unwrap_or_else(|| (1, vec![first.clone()]));
            mended.extend(new);
            rest = &rest[count..];
        }
        mended
    }

    fn truth_in_words(&self, tokens: &[Token]) -> Option<Token> {
        let (truth, first, last) =
            (truth_of_phrase(tokens, self.language)?, tokens.first()?, tokens.last()?);
        let is_statement = self.context.subject.has_comparisons();
        (is_statement && !self.grammar.declares(&first.text))
            .then(|| Token { kind: Kind::Name, ..mark(truth, first, last) })
    }

    /// How many of `rest` to replace, and by what.
    fn respelled(
        &self,
        before: &Token,
        rest: &[Token],
        has_equations: bool,
    ) -> Option<(usize, Vec<Token>)> {
        let (first, next) = (&rest[0], rest.get(1));
        let is_formula = self.context.subject == Subject::Formula;
        let is_algebra = !is_formula && self.context.subject != Subject::Unknown;
        let joined = |text| Some((2, vec![mark(text, first, next?)]));
        let is_free = |word: &str| !self.context.has(word);
        match (&*first.text, next.map_or("", |next| &*next.text)) {
            (",", word)
                if matches!(self.language.connective(word), Some("or" | "and"))
                    && is_free(word) =>
            {
                Some((1, Vec::new()))
            }
            ("+", "-") | ("-", "+") if before.text == "=" => joined("±"),
            ("=", ">") | (">", "=") if is_algebra && before.text != "<" => joined("≥"),
            ("<", "=") if is_algebra && next?.is_spaced => joined("≤"),
            (name, "," | "/")
                if self.context.unknowns().any(|unknown| is_first_of(unknown, name)) =>
            {
                let [second, equals] = rest.get(2..4)? else { return None };
                let is_pair = ["2", "₂"].contains(&&*second.text) && equals.text == "=";
                is_pair.then(|| {
                    (
                        3,
                        vec![Token {
                            kind: Kind::Name,
                            ..mark(&format!("{name},2"), first, second)
                        }],
                    )
                })
            }
            (sign, _) if sign == RAISED[0] && !ends_operand(before) => {
                let [base, close, name] = rest.get(1..4)? else { return None };
                let is_base = base.is_integer() && close.text == RAISED[1] && name.text == "log";
                let name = mark(&format!("log_{}", base.text), first, name);
                is_base.then(|| (4, vec![Token { kind: Kind::Name, ..name }]))
            }
            (sign @ ("u" | "n" | "-"), _)
                if is_free(sign) && !self.context.has_arithmetic && before.text != "(" =>
            {
                let (_, meant) = SET_SIGNS.iter().find(|(typed, _)| *typed == sign)?;
                (self.grammar.declares(meant) && !before.text.is_empty())
                    .then(|| (1, vec![mark(meant, first, first)]))
            }
            (r"\\", _) if !self.context.has_lists => Some((1, vec![mark(";", first, first)])),
            (".", _)
                if is_algebra
                    && ends_operand(before)
                    && [before.kind, next?.kind] != [Kind::Number; 2] =>
            {
                Some((1, vec![mark("⋅", first, first)]))
            }
            ("v" | "V", after)
                if (is_formula || has_equations)
                    && is_free("v")
                    && is_free("V")
                    && ends_operand(before) =>
            {
                (next?.kind != Kind::Mark || "(~¬!".contains(after))
                    .then(|| (1, vec![mark("∨", first, first)]))
            }
            _ => None,
        }
        .or_else(|| self.glued_or(before, first).filter(|_| is_formula || has_equations))
    }

    /// The `vx` of `x=2vx=3`, and the `orx` that is left of `or x` in a formula editor.
    fn glued_or(&self, before: &Token, token: &Token) -> Option<(usize, Vec<Token>)> {
        let is_glued = |word: &&str| {
            token.text.strip_prefix(word).is_some_and(|name| self.context.has(name))
                && !self.context.has(&token.text)
                && word.chars().next().is_some_and(|first| !self.context.has(&String::from(first)))
        };
        let word = ["v"]
            .into_iter()
            .chain(self.language.words_for("or"))
            .find(is_glued)
            .filter(|_| ends_operand(before))?;
        let mut parts = [
            mark("∨", token, token),
            Token { text: token.text[word.len()..].into(), ..token.clone() },
        ];
        // In `\text{…}` the span is wider than the letters, and stays whole.
        if token.span.range().len() == token.text.len() {
            parts[0].span.end = token.span.start + word.len();
            parts[1].span.start = parts[0].span.end;
        }
        Some((1, parts.into()))
    }
}

/// Reads `x₁ = 3, x₂ = -3` and `x_{1,2} = ±3` as being about `x`. Says whether it did.
pub(super) fn read_numbered_solutions(tokens: &mut [Token], context: &Context) -> bool {
    context.subject == Subject::Statement
        && context.unknowns().any(|unknown| read_as_solutions_for(unknown, tokens))
}

fn read_as_solutions_for(unknown: &SmolStr, tokens: &mut [Token]) -> bool {
    let is_numbered = |token: &Token| {
        let index =
            token.text.strip_prefix(unknown.as_str()).unwrap_or_default().trim_start_matches('_');
        token.kind == Kind::Name
            && !index.is_empty()
            && index
                .chars()
                .all(|next| next.is_ascii_digit() || next == ',' || raised(next).is_some())
    };
    let places: Vec<_> = (0..tokens.len()).filter(|&index| is_numbered(&tokens[index])).collect();
    let is_solved = |&index: &usize| {
        let starts =
            index == 0 || tokens[index].is_spaced || ",;∨∧|&".contains(&*tokens[index - 1].text);
        starts && tokens.get(index + 1).is_some_and(|next| next.text == "=")
    };
    let are_several = places.iter().any(|&index| {
        tokens[index].text != tokens[places[0]].text || tokens[index].text.contains(',')
    });
    let is_list = are_several
        && places.iter().all(is_solved)
        && tokens.iter().all(|token| token.text != *unknown);
    for index in places.into_iter().filter(|_| is_list) {
        tokens[index].text = unknown.clone();
    }
    is_list
}
