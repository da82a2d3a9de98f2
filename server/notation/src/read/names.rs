//! Which names a row of letters stands for: `2ab`, `cosx`, `X` for `x`. That is word segmentation
//! by dynamic programming, with the names of the line before as its dictionary.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use strat_syntax::Span;
use strat_syntax::ast::Letters;
use strat_term::Elementary;

use super::complaint::{Cause, Read};
use super::context::{Role, Setting, Subject};
use crate::characters::{is_one_letter, latin_twin, plain_letter, raised};
use crate::table::{Form, Grammar};
use crate::tokens::{Dialect, Kind, Token};

/// No longer name is taken apart or looked for in a row of letters, so that reading stays linear.
const LONGEST: usize = 32;

/// A part of a name as it is read, and how many characters it was written with.
type Part = (Kind, SmolStr, usize);

pub(super) struct Names<'a> {
    pub source: &'a str,
    pub setting: Setting<'a>,
    pub dialect: Dialect,
    /// The letters that a step binds itself, as `λz.` does.
    pub bound: FxHashSet<SmolStr>,
}

/// The letters that stand between the two signs of a binder.
pub(super) fn bound_letters(tokens: &[Token], grammar: &Grammar) -> FxHashSet<SmolStr> {
    let is_bound = |lead: &Token, letter: &Token| {
        letter.text.chars().count() == 1
            && letter.kind == Kind::Name
            && grammar.led_by(&lead.text).any(Form::is_binder)
    };
    tokens
        .windows(3)
        .filter(|near| is_bound(&near[0], &near[1]))
        .map(|near| near[1].text.clone())
        .collect()
}

/// One spelling for `x₁`, `x_1` and `x1`, and for `π` and `pi`.
fn key(name: &str) -> String {
    let plain = |next| raised(next).unwrap_or_else(|| latin_twin(plain_letter(next)));
    name.chars().filter(|&next| next != '_').map(plain).collect::<String>().replace('π', "pi")
}

fn name(text: impl Into<SmolStr>, length: usize) -> Part {
    (Kind::Name, text.into(), length)
}

impl Names<'_> {
    pub(super) fn resolve(&self, tokens: Vec<Token>) -> Read<Vec<Token>> {
        let mut resolved = Vec::with_capacity(tokens.len() + 1);
        let mut rest = tokens.into_iter().peekable();
        while let Some(mut token) = rest.next() {
            while let Some(more) = rest.next_if(|next| self.goes_on(&token, next)) {
                token.text = format!("{}{}", token.text, more.text).into();
                token.span = token.span.to(more.span);
            }
            let is_called = rest.peek().is_some_and(|next| next.text == "(");
            match token.kind {
                Kind::Letters => {
                    self.add(&token, self.in_latex(&token.text, is_called), &mut resolved)
                }
                Kind::Name => self.add(&token, self.in_text(&token, is_called)?, &mut resolved),
                _ => resolved.push(token),
            }
        }
        Ok(resolved)
    }

    fn grammar(&self) -> &Grammar {
        self.setting.table.grammar(self.dialect)
    }

    /// Whether `next` belongs to the name that `start` begins in LaTeX: a known one such as `x1`, or
    /// any with exact letters, such as `H_2O`.
    fn goes_on(&self, start: &Token, next: &Token) -> bool {
        let is_typed = |token: &Token| {
            matches!(token.kind, Kind::Letters | Kind::Name)
                && !self.source[token.span.range()].starts_with('\\')
        };
        if self.dialect == Dialect::Text || next.span.start != start.span.end {
            false
        } else if self.setting.writing.has_exact_letters() {
            is_typed(start) && (is_typed(next) || next.is_integer())
        } else {
            let last = start.text.chars().last().unwrap_or_default();
            start.kind == Kind::Letters
                && next.is_integer()
                && self.setting.knows(&format!("{last}{}", next.text))
        }
    }

    fn add(&self, whole: &Token, parts: Vec<Part>, tokens: &mut Vec<Token>) {
        let (count, mut start) = (parts.len(), whole.span.start);
        for (index, (kind, text, length)) in parts.into_iter().enumerate() {
            let written = self.source[start..whole.span.end].chars().take(length);
            let end = if index + 1 == count {
                whole.span.end
            } else {
                start + written.map(char::len_utf8).sum::<usize>()
            };
            tokens.push(Token {
                kind,
                text,
                span: Span::new(start, end),
                is_spaced: whole.is_spaced && index == 0,
            });
            start = end;
        }
    }

    fn is_word(&self, text: &str) -> bool {
        self.setting.connective(text).is_some() || self.grammar().declares(text)
    }

    /// The known name that is another spelling of `text`.
    fn respelled(&self, text: &str) -> Option<SmolStr> {
        let (wanted, names) = (key(text), &self.setting.context()?.names);
        let stem = wanted.trim_end_matches(|last: char| last.is_ascii_digit());
        let digits = &wanted[stem.len()..];
        let lowered: String = digits.chars().filter_map(crate::characters::subscript).collect();
        let spellings = [
            format!("{stem}_{digits}"),
            format!("{stem}{lowered}"),
            wanted.replace("pi", "π"),
            wanted.clone(),
        ];
        spellings.iter().find_map(|each| names.get(each.as_str())).cloned()
    }

    /// What `text` means if it is one name that this exercise has.
    fn known(&self, text: &str) -> Option<SmolStr> {
        let symbol = |text: &str| self.setting.arity(text).map(|_| SmolStr::new(text));
        let in_english =
            |text: &str| self.setting.context().and(self.setting.writing.language.meaning(text));
        if self.setting.knows(text) || self.bound.contains(text) {
            return Some(text.into());
        }
        self.respelled(text)
            .or_else(|| symbol(text))
            .or_else(|| symbol(&self.plain(text)))
            .or_else(|| symbol(in_english(text)?))
            .or_else(|| self.setting.writing.has_exact_letters().then(|| symbol(&key(text)))?)
    }

    /// The same, whatever its case.
    fn known_in_any_case(&self, text: &str) -> Option<SmolStr> {
        let in_other_case =
            || self.known(&text.to_lowercase()).or_else(|| self.known(&text.to_uppercase()));
        let is_free = self.setting.context().is_some() && !self.setting.writing.has_exact_letters();
        self.known(text).or_else(|| is_free.then(in_other_case)?)
    }

    fn plain(&self, text: &str) -> SmolStr {
        let plain: SmolStr = text.chars().map(plain_letter).collect();
        let is_pi = self.dialect != Dialect::Text || self.setting.arity("pi") == Some(0);
        if plain == "π" && is_pi { "pi".into() } else { plain }
    }

    /// `text` as one name.
    fn whole(&self, text: &str) -> SmolStr {
        let truth = match text.to_ascii_lowercase().as_str() {
            _ if self.setting.context().is_none() || self.known(text).is_some() => None,
            "true" => Some("true"),
            "false" => Some("false"),
            _ if self.setting.subject() != Subject::Formula => None,
            _ if text == "T" => Some("true"),
            _ if text == "F" => Some("false"),
            _ => None,
        };
        let variant = [("ϵ", "ε"), ("ϕ", "φ")]
            .into_iter()
            .find(|pair| pair.0 == text && !self.setting.knows(text));
        let text = variant
            .map(|pair| pair.1)
            .filter(|usual| self.grammar().declares(usual) || self.setting.knows(usual))
            .unwrap_or(text);
        match truth {
            _ if self.grammar().declares(text) => text.into(),
            Some(truth) => truth.into(),
            None => self.known_in_any_case(text).unwrap_or_else(|| self.plain(text)),
        }
    }

    fn in_text(&self, token: &Token, is_called: bool) -> Read<Vec<Part>> {
        let (text, length) = (&token.text, token.text.chars().count());
        if matches!(self.setting.role, Role::Probe(_)) || length > LONGEST {
            return Ok(vec![name(text.clone(), length)]);
        }
        let whole = self.whole(text);
        let is_settled = self.known(&whole).is_some()
            || self.is_word(text)
            || ["true", "false"].contains(&&*whole);
        if !is_settled && let Some(parts) = self.logarithm(text) {
            return Ok(parts);
        } else if is_settled
            || self.setting.writing.has_exact_letters()
            || self.setting.subject() == Subject::Formula
        {
            return Ok(vec![name(whole, length)]);
        }
        let parts = self.known_names(text, token.span, is_called)?;
        let parts =
            parts.map_or_else(|| self.around_pi(text, token.span), |parts| Ok(Some(parts)))?;
        let parts = parts.or_else(|| self.is_row(text).then(|| self.in_latex(text, is_called)));
        Ok(parts.unwrap_or_else(|| vec![name(whole, length)]))
    }

    /// Whether `text` is several letters of a problem in which each is a variable.
    fn is_row(&self, text: &str) -> bool {
        self.setting.writing.letters == Letters::Single
            && self.setting.context().is_none()
            && text.chars().all(|letter| letter.is_ascii_alphabetic())
            && !is_one_letter(text)
    }

    /// The names of the line before that `text` is a row of.
    fn known_names(&self, text: &str, span: Span, is_called: bool) -> Read<Option<Vec<Part>>> {
        if self.setting.context().is_none() {
            return Ok(None);
        }
        let letters: Vec<char> = text.chars().collect();
        for any_case in [false, true] {
            match &self.splits(&letters, any_case, is_called)[..] {
                [] => {}
                [only] => return Ok(Some(only.clone())),
                [first, second, ..] => {
                    let spaced = |parts: &Vec<Part>| {
                        Vec::from_iter(parts.iter().map(|part| &*part.1)).join(" ")
                    };
                    return Cause::TwoReadings([first, second].map(spaced)).at(span);
                }
            }
        }
        Ok(None)
    }

    /// `kπ`: among Latin letters, `π` is the constant.
    fn around_pi(&self, text: &str, span: Span) -> Read<Option<Vec<Part>>> {
        let is_latin = text.chars().all(|next| next == 'π' || next.is_ascii_alphabetic());
        if !is_latin || !text.contains('π') || self.setting.arity("pi") != Some(0) {
            return Ok(None);
        }
        let mut parts = Vec::new();
        for (index, run) in text.split('π').enumerate() {
            parts.extend((index > 0).then(|| name(self.whole("π"), 1)));
            let whole = || (!run.is_empty()).then(|| vec![name(self.whole(run), run.len())]);
            parts.extend(self.known_names(run, span, false)?.or_else(whole).unwrap_or_default());
        }
        Ok(Some(parts))
    }

    /// `log_2`, `log₂x`, `log_a`, `lg`
    fn logarithm(&self, text: &str) -> Option<Vec<Part>> {
        let text = Some(text).filter(|_| self.setting.arity("log") == Some(2))?;
        if text == "lg" {
            let [lowered, ten] = [(Kind::Mark, "_".into(), 0), (Kind::Number, "10".into(), 0)];
            return Some(vec![name("log", 2), lowered, ten]);
        }
        let after = text.strip_prefix("log")?;
        let index =
            after.strip_prefix('_').or_else(|| raised(after.chars().next()?).map(|_| after))?;
        let mut parts = vec![name("log", 3), (Kind::Mark, "_".into(), after.len() - index.len())];
        let digit = |next: char| raised(next).or("0123456789.".contains(next).then_some(next));
        let digits: SmolStr = index.chars().map_while(digit).collect();
        let rest: Vec<_> = index.chars().skip(digits.len()).collect();
        parts.extend((!digits.is_empty()).then(|| (Kind::Number, digits.clone(), digits.len())));
        if !rest.iter().all(|next| next.is_alphabetic()) {
            return None;
        }
        parts.extend(rest.into_iter().map(|letter| name(self.whole(&String::from(letter)), 1)));
        Some(parts)
    }

    /// At most two of the ways to make `letters` from known names.
    fn splits(&self, letters: &[char], any_case: bool, is_called: bool) -> Vec<Vec<Part>> {
        let mut from = vec![Vec::<Vec<Part>>::new(); letters.len() + 1];
        from[letters.len()].push(Vec::new());
        for start in (0..letters.len()).rev() {
            let mut ways = Vec::new();
            for end in (start + 1..=letters.len()).filter(|&end| !from[end].is_empty()) {
                let may_be_called = is_called && end == letters.len();
                if let Some(front) = self.pieces(&letters[start..end], any_case, may_be_called) {
                    ways.extend(from[end].iter().map(|back| [&front[..], back].concat()));
                }
            }
            ways.truncate(2);
            from[start] = ways;
        }
        from.swap_remove(0)
    }

    /// A known name; a function with the digits after it; or `â`, which a dead key makes of `^a`.
    fn pieces(&self, letters: &[char], any_case: bool, is_called: bool) -> Option<Vec<Part>> {
        let find =
            |text: &str| if any_case { self.known_in_any_case(text) } else { self.known(text) };
        let text = String::from_iter(letters);
        if let Some(found) = find(&text) {
            let is_usable = is_called
                || self.setting.knows(&found)
                || self.setting.arity(&found) <= Some(1)
                || found == "log";
            return is_usable.then(|| vec![name(found, letters.len())]);
        }
        if let Some(index) = ["â", "ê", "î", "ô", "û"].iter().position(|vowel| *vowel == text)
        {
            return Some(vec![
                (Kind::Mark, "^".into(), 0),
                name(find(&"aeiou"[index..=index])?, 1),
            ]);
        }
        let stem = text.trim_end_matches(|last: char| last.is_ascii_digit());
        let digits = &text[stem.len()..];
        let function = find(stem)
            .filter(|found| !digits.is_empty() && self.setting.arity(found) == Some(1))?;
        Some(vec![
            name(function, letters.len() - digits.len()),
            (Kind::Number, digits.into(), digits.len()),
        ])
    }

    /// Each letter is a variable, but for the names that someone may have typed whole.
    fn in_latex(&self, run: &str, is_called: bool) -> Vec<Part> {
        let letters: Vec<char> = run.chars().collect();
        let is_a_letter = |letter: &char| self.setting.knows(&String::from(*letter));
        let is_symbol = match self.setting.arity(run) {
            Some(0) => self.setting.context().is_none() && !self.setting.table.is_plain(),
            arity => is_called && arity.is_some(),
        };
        let is_by_the_rules = self.dialect == Dialect::Latex
            && (self.setting.context().is_none() || letters.iter().all(is_a_letter));
        let is_word = !is_by_the_rules && (self.is_word(run) || ["true", "false"].contains(&run));
        if is_symbol || is_word {
            return vec![name(run, letters.len())];
        } else if self.setting.writing.has_exact_letters() {
            return vec![name(self.whole(run), letters.len())];
        }
        let (mut parts, mut rest) = (Vec::new(), &letters[..]);
        while !rest.is_empty() {
            let most = if is_by_the_rules { 1 } else { rest.len().min(LONGEST) };
            let word = |length: usize| {
                let text = String::from_iter(&rest[..length]);
                let is_name = self.setting.knows(&text) || self.setting.arity(&text).is_some();
                (is_name || Elementary::of(&text, 1).is_some()).then_some((text, length))
            };
            let (text, length) =
                (2..=most).rev().find_map(word).unwrap_or_else(|| (rest[0].into(), 1));
            parts.push(name(self.whole(&text), length));
            rest = &rest[length..];
        }
        parts
    }
}
