//! The tokens of LaTeX. A command becomes the character or the name that it sets, what only makes
//! space or size is dropped, and an argument of one token gets its braces.

use smol_str::{SmolStr, format_smolstr};
use strat_syntax::{MAX_TOKENS, Span, is_space, starts_name};
use strat_term::Elementary;

use super::{Dialect, Kind, Lexicon, Token, text};
use crate::characters::{SCRIPT, lowered, of_command, plain_mark, subscript};

#[derive(Clone, Copy)]
enum Command {
    Space,
    Nothing,
    /// Says on which side the next bracket stands.
    Side(Kind),
    /// Its argument is text.
    Text,
    /// Its argument stands as if it had no braces.
    Class,
    /// A sign that takes this many arguments.
    Sign(&'static str, u8),
    /// Its argument is a part of the token.
    Whole,
}

fn command(name: &str) -> Option<Command> {
    Some(match &name[1..] {
        "," | ";" | ":" | ">" | " " | "quad" | "qquad" | "space" | "enspace" | "thinspace" => {
            Command::Space
        }
        "!" | "(" | ")" | "[" | "]" | "displaystyle" | "textstyle" | "limits" | "boxed"
        | "middle" | "big" | "Big" | "bigg" | "Bigg" => Command::Nothing,
        "left" | "mleft" | "bigl" | "Bigl" | "biggl" | "Biggl" => Command::Side(Kind::Opener),
        "right" | "mright" | "bigr" | "Bigr" | "biggr" | "Biggr" => Command::Side(Kind::Closer),
        "text" | "textrm" | "textit" | "mbox" | "mathrm" | "mathit" | "operatorname" => {
            Command::Text
        }
        "mathbin" | "mathrel" | "mathop" | "mathord" => Command::Class,
        "frac" | "dfrac" | "tfrac" | "cfrac" => Command::Sign(r"\frac", 2),
        "binom" | "dbinom" | "tbinom" => Command::Sign(r"\binom", 2),
        "sqrt" => Command::Sign(r"\sqrt", 1),
        "overline" | "bar" => Command::Sign(r"\overline", 1),
        "hat" | "widehat" => Command::Sign(r"\hat", 1),
        "tilde" | "widetilde" => Command::Sign(r"\tilde", 1),
        "vec" => Command::Sign(r"\vec", 1),
        "{" | "lbrace" => Command::Sign(r"\{", 0),
        "}" | "rbrace" => Command::Sign(r"\}", 0),
        "displaylines" => Command::Sign(r"\displaylines", 0),
        "placeholder" => Command::Sign(r"\placeholder", 0),
        "begin" | "end" | "mathcal" | "mathbb" | "mathbf" | "mathsf" => Command::Whole,
        _ => return None,
    })
}

fn is_function(name: &str) -> bool {
    name == "lg" || (1..=2).any(|arity| Elementary::of(name, arity).is_some())
}

/// The commands in `source`, each with its backslash.
pub(crate) fn commands(source: &str) -> impl Iterator<Item = &str> {
    source.match_indices('\\').map(|(start, _)| command_at(&source[start..]))
}

/// Whether `name` shows a text to be LaTeX. One such as `\(` could be plain text too.
pub(crate) fn is_known_command(name: &str) -> bool {
    name.ends_with(|last: char| last.is_ascii_alphabetic())
        && (command(name).is_some() || of_command(name).is_some() || is_function(&name[1..]))
}

fn command_at(rest: &str) -> &str {
    let letters = rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
    let other = rest[1..].chars().next().map_or(0, char::len_utf8);
    &rest[..1 + letters.max(other)]
}

/// What is inside the braces that `rest` starts with, and their length.
fn braced(rest: &str) -> Option<(&str, usize)> {
    /// Bounds the search, which is repeated for each command if a brace is never closed.
    const LONGEST: usize = 400;
    let inside = rest.trim_start().strip_prefix('{')?;
    let mut depth = 1;
    let is_end = |byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    };
    let end = inside.bytes().take(LONGEST).position(is_end)?;
    Some((&inside[..end], rest.len() - inside.len() + end + 1))
}

fn script_letter(letter: &str) -> Option<char> {
    SCRIPT.iter().find(|pair| letter.chars().eq([pair.1])).map(|pair| pair.0)
}

/// The argument of `\text` as plain text.
fn unescaped(mut rest: &str) -> String {
    let mut plain = String::new();
    while let Some(start) = rest.find('\\') {
        plain += &rest[..start];
        let name = command_at(&rest[start..]);
        rest = &rest[start + name.len()..];
        match (name, braced(rest)) {
            (r"\_", _) => plain.push('_'),
            (r"\mathcal" | r"\mathrm", Some((letter, length))) => {
                let script = script_letter(letter).filter(|_| name == r"\mathcal");
                plain += &script.map_or_else(|| letter.to_owned(), String::from);
                rest = &rest[length..];
            }
            _ if matches!(command(name), Some(Command::Space)) => plain.push(' '),
            _ => {
                plain += &of_command(name).map_or_else(|| name.to_owned(), String::from);
                rest = rest.trim_start();
            }
        }
    }
    plain + rest
}

/// What has begun and not ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    /// A command that has this many arguments to come.
    Command(u8),
    Brace,
    /// The brace of a [`Command::Class`].
    SilentBrace,
    /// The brace that an argument of one token was given.
    ImpliedBrace,
    /// The `[` after `\sqrt`.
    Degree,
}

struct Lexer<'a> {
    source: &'a str,
    lexicon: &'a Lexicon,
    dialect: Dialect,
    at: usize,
    tokens: Vec<Token>,
    open: Vec<Open>,
    /// For the next token.
    is_spaced: bool,
    side: Option<(Kind, usize)>,
}

pub(super) fn tokens(source: &str, lexicon: &Lexicon, dialect: Dialect) -> Vec<Token> {
    let (tokens, open) = (Vec::new(), Vec::new());
    let mut lexer =
        Lexer { source, lexicon, dialect, at: 0, tokens, open, is_spaced: false, side: None };
    while let Some(first) = lexer.rest().chars().next()
        && lexer.tokens.len() <= MAX_TOKENS
    {
        lexer.step(first);
    }
    lexer.tokens
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn step(&mut self, first: char) {
        let rest = self.rest();
        if let Some(sign) =
            rest.get(..4).filter(|start| start[..].starts_with(['[', ']'])).and_then(of_command)
        {
            return self.argument_or_token(Kind::Mark, String::from(sign).into(), 4);
        }
        match first {
            '\\' => self.command(command_at(rest)),
            '$' => self.at += 1,
            '.' if self.side.take().is_some() => self.at += 1,
            _ if is_space(first) => {
                self.is_spaced |= self.dialect == Dialect::SeemsLatex;
                self.at += first.len_utf8();
            }
            '{' if rest.starts_with("{}") && !self.wants_argument() => self.at += 2,
            '{' => self.begin(Open::Brace, "{"),
            '[' if self.tokens.last().is_some_and(|last| last.text == r"\sqrt") => {
                self.begin(Open::Degree, "[")
            }
            ']' if self.open.last() == Some(&Open::Degree) && self.side.is_none() => {
                self.open.pop();
                self.push(Kind::Mark, "]".into(), 1);
            }
            '}' => self.close_brace(),
            '^' | '_' => self.script(first),
            _ if lowered(first).is_some() => {
                self.push(Kind::Mark, "^".into(), 0);
                self.at += text::superscript(
                    rest,
                    self.at,
                    &Lexicon::default(),
                    ["{", "}"],
                    &mut self.tokens,
                );
            }
            _ if starts_name(plain_mark(first)) => self.letters(),
            _ => self.number_or_mark(first),
        }
    }

    fn push(&mut self, kind: Kind, text: SmolStr, length: usize) {
        let side = self.side.take_if(|_| length > 0);
        let (kind, start) = side.unwrap_or((kind, self.at));
        self.at += length;
        let is_spaced = std::mem::take(&mut self.is_spaced);
        self.tokens.push(Token { kind, text, span: Span::new(start, self.at), is_spaced });
    }

    fn wants_argument(&self) -> bool {
        matches!(self.open.last(), Some(Open::Command(_)))
    }

    fn begin(&mut self, open: Open, text: &str) {
        self.open.push(open);
        self.push(Kind::Mark, text.into(), usize::from(open != Open::ImpliedBrace));
    }

    fn begin_argument(&mut self) {
        if self.wants_argument() {
            self.begin(Open::ImpliedBrace, "{");
        }
    }

    /// After something whole: it may have been the last argument of several commands at once.
    fn end_arguments(&mut self) {
        loop {
            match self.open.last_mut() {
                Some(Open::ImpliedBrace) => self.push(Kind::Mark, "}".into(), 0),
                Some(Open::Command(1)) => {}
                Some(Open::Command(count)) => return *count -= 1,
                _ => return,
            }
            self.open.pop();
        }
    }

    fn argument_or_token(&mut self, kind: Kind, text: SmolStr, length: usize) {
        self.begin_argument();
        self.push(kind, text, length);
        self.end_arguments();
    }

    fn close_brace(&mut self) {
        if self.open.pop() == Some(Open::SilentBrace) {
            self.at += 1;
        } else {
            self.push(Kind::Mark, "}".into(), 1);
        }
        self.end_arguments();
    }

    fn script(&mut self, sign: char) {
        self.push(Kind::Mark, String::from(sign).into(), 1);
        // Someone who types `x^-1` or `e^2x` by hand means more than one token.
        let is_like_text = match self.rest().trim_start().as_bytes() {
            [b'0'..=b'9' | b'(' | b'-', ..] => true,
            [first, second, ..] => first.is_ascii_alphabetic() && second.is_ascii_alphabetic(),
            _ => false,
        };
        if !(sign == '^' && self.dialect == Dialect::SeemsLatex && is_like_text) {
            self.open.push(Open::Command(1));
        }
    }

    fn number_or_mark(&mut self, first: char) {
        let follows_number = self.tokens.last().is_some_and(|last| last.kind == Kind::Number);
        let number = text::number(self.rest(), !self.lexicon.has_point && !follows_number);
        match number.filter(|_| !self.wants_argument()) {
            Some((digits, length)) => self.push(Kind::Number, digits, length),
            None => {
                let (kind, text) = text::mark(first);
                let kind = if plain_mark(first).is_ascii_digit() { Kind::Number } else { kind };
                self.argument_or_token(kind, text, first.len_utf8());
            }
        }
    }

    fn letters(&mut self) {
        let is_letter =
            |next| next != '_' && starts_name(plain_mark(next)) && lowered(next).is_none();
        let most = if self.wants_argument() { 1 } else { usize::MAX };
        let letters = self.rest().chars().take(most).take_while(|&next| is_letter(next));
        let length = letters.map(char::len_utf8).sum();
        let Some(run) = self.rest().get(..length).filter(|run| !run.is_empty()) else {
            return self.argument_or_token(Kind::Mark, "_".into(), '＿'.len_utf8());
        };
        let plain = |text: &str| text.chars().map(plain_mark).collect::<SmolStr>();
        let (front, last) = run.split_at(run.char_indices().last().map_or(0, |last| last.0));
        if most == 1 || run.ends_with("log") || self.suffix(&self.rest()[length..]).1 == 0 {
            return self.argument_or_token(Kind::Letters, plain(run), length);
        }
        if !front.is_empty() {
            self.push(Kind::Letters, plain(front), front.len());
        }
        self.name(&plain(last), last.len());
    }

    /// Adds a name, with the subscript and the primes that follow it.
    fn name(&mut self, stem: &str, length: usize) {
        let (suffix, more) = if self.wants_argument() || stem == "log" {
            Default::default()
        } else {
            self.suffix(&self.rest()[length..])
        };
        self.argument_or_token(Kind::Name, format_smolstr!("{stem}{suffix}"), length + more);
    }

    /// What `after` adds to the name before it, and its length as written.
    fn suffix(&self, after: &str) -> (String, usize) {
        let mut rest = after.trim_start();
        let mut suffix: String =
            rest.chars().take_while(|next| ('₀'..='₉').contains(next)).collect();
        rest = &rest[suffix.len()..];
        if let Some(index) = rest.strip_prefix('_') {
            let (index_text, length) =
                braced(index).or_else(|| Some((index.get(..1)?, 1))).unwrap_or_default();
            let is_plain = |next: char| next.is_ascii_alphanumeric() || next == ',';
            let index_text = if index_text == "1/2" { "1,2" } else { index_text };
            let digits = index_text.chars().map(subscript).collect::<Option<String>>();
            let named = (!self.lexicon.has_subscript && index_text.chars().all(is_plain))
                .then(|| format!("_{index_text}"));
            if let Some(text) = digits.or(named).filter(|_| !index_text.is_empty()) {
                suffix += &text;
                rest = &index[length..];
            }
        }
        while self.lexicon.sign_at("'").is_none()
            && let Some(next) =
                ["'", "′", r"^{\prime}"].iter().find_map(|prime| rest.strip_prefix(prime))
        {
            suffix.push('\'');
            rest = next;
        }
        let length = if suffix.is_empty() { 0 } else { after.len() - rest.len() };
        (suffix, length)
    }

    fn command(&mut self, name: &'a str) {
        let argument = braced(&self.rest()[name.len()..]);
        match (command(name), argument) {
            (Some(Command::Space), _) => (self.is_spaced, self.at) = (true, self.at + name.len()),
            (Some(Command::Nothing), _) => self.at += name.len(),
            (Some(Command::Side(side)), _) => {
                (self.side, self.at) = (Some((side, self.at)), self.at + name.len());
            }
            (Some(Command::Text), Some((inside, length))) => self.text(inside, name.len() + length),
            (Some(Command::Class), Some((inside, length))) => {
                self.begin_argument();
                self.open.push(Open::SilentBrace);
                self.at += name.len() + length - inside.len() - 1;
            }
            (Some(Command::Sign(sign, count @ 1..)), _) => {
                self.begin_argument();
                self.push(Kind::Mark, sign.into(), name.len());
                self.open.push(Open::Command(count));
            }
            (Some(Command::Sign(sign, _)), _) => {
                self.argument_or_token(Kind::Mark, sign.into(), name.len())
            }
            (Some(Command::Whole), Some((inside, length))) => {
                self.whole(name, inside, name.len() + length)
            }
            _ => self.character_or_function(name),
        }
        // A space after a command only ends its name.
        if self.source[..self.at].ends_with(|last: char| last.is_ascii_alphabetic()) {
            self.at = self.source.len() - self.rest().trim_start().len();
        }
    }

    fn character_or_function(&mut self, name: &str) {
        let side = match name {
            r"\lvert" | r"\lVert" => Kind::Opener,
            r"\rvert" | r"\rVert" => Kind::Closer,
            _ => Kind::Mark,
        };
        match of_command(name) {
            Some(letter) if letter.is_alphabetic() => self.name(&String::from(letter), name.len()),
            Some(sign) => self.argument_or_token(side, String::from(sign).into(), name.len()),
            None if is_function(&name[1..]) => self.name(&name[1..], name.len()),
            None => self.argument_or_token(Kind::Mark, name.into(), name.len()),
        }
    }

    fn whole(&mut self, name: &str, inside: &str, mut length: usize) {
        if let Some(letter) = script_letter(inside).filter(|_| name == r"\mathcal") {
            return self.name(&String::from(letter), length);
        }
        if (name, inside) == (r"\begin", "array") {
            length += braced(&self.rest()[length..]).map_or(0, |columns| columns.1);
        }
        self.argument_or_token(Kind::Mark, format_smolstr!("{name}{{{inside}}}"), length);
    }

    fn text(&mut self, inside: &str, length: usize) {
        let plain = unescaped(inside);
        let tokens = text::tokens(&plain, &Lexicon::default());
        self.is_spaced |= plain.starts_with(' ');
        if let [Token { kind: Kind::Name, text, .. }] = &tokens[..] {
            self.name(text, length);
        } else {
            self.begin_argument();
            let span = Span::new(self.at, self.at + length);
            self.tokens.extend(tokens.into_iter().map(|token| Token { span, ..token }));
            self.at += length;
            self.end_arguments();
        }
        self.is_spaced = plain.ends_with(' ');
    }
}
