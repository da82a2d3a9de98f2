//! Why a text has no reading, in a student's words: what was read, and what to write. The words are
//! phrases in `library/languages`.

use strat_syntax::{MAX_DIGITS, MAX_NESTING, MAX_TOKENS, Span, excerpt};
use strat_term::BadTerm;

use crate::language::Language;

pub(super) type Read<T> = Result<T, Box<Complaint>>;

#[derive(Debug)]
pub(crate) struct Complaint {
    pub span: Span,
    pub cause: Cause,
}

#[derive(Debug)]
pub(crate) enum Cause {
    Empty,
    /// A place in a formula editor that is not filled in.
    EmptyBox,
    Meaningless,
    NothingBefore,
    NothingAfter,
    /// The signs of which one should follow.
    Unclosed(Vec<String>),
    Unopened,
    /// The two neighbours, and two signs of this subject.
    NoSignBetween([Span; 2], Option<[&'static str; 2]>),
    TwoReadings([String; 2]),
    /// As `TwoReadings`, but only the first can be written.
    SharedSide([String; 2]),
    SeveralSteps,
    SeveralNumbers,
    UnknownWord,
    /// Its name.
    UnknownFunction(String),
    /// A call with blanks.
    Arguments(String),
    NoBase,
    Comma,
    SeveralComparisons,
    LonePlusOrMinus,
    SeveralPlusOrMinus,
    /// The unknown.
    NoStatement(String),
    /// The exponent in braces.
    LongExponent(String),
    TooDeep,
    TooLong,
    TooManyDigits,
}

impl Cause {
    pub(super) fn at<T>(self, span: Span) -> Read<T> {
        Err(Box::new(Complaint { span, cause: self }))
    }
}

/// Refuses `whole`, which means one thing with brackets around `first` and another around `second`.
pub(super) fn two_bracketings<T>(source: &str, first: Span, second: Span) -> Read<T> {
    let whole = first.to(second);
    let bracketed = |part: Span| {
        let before = &source[whole.start..part.start];
        format!("{before}({}){}", &source[part.range()], &source[part.end..whole.end])
    };
    Cause::TwoReadings([first, second].map(bracketed)).at(whole)
}

impl Complaint {
    pub(crate) fn worded(&self, source: &str, language: &Language) -> BadTerm {
        let quote = |span: Span| {
            let shown = |next: char| {
                if next.is_control() { next.escape_unicode().to_string() } else { next.into() }
            };
            excerpt(&source[span.range()]).chars().map(shown).collect::<String>()
        };
        let it = quote(self.span);
        let say =
            |name, values: &[(&str, &str)]| language.say(name, &[&[("it", &*it)], values].concat());
        let both = |name, [first, second]: &[String; 2]| {
            say(name, &[("first", &excerpt(first)), ("second", &excerpt(second))])
        };
        let limit = |name, limit: usize| say(name, &[("limit", &limit.to_string())]);
        let message = match &self.cause {
            Cause::Empty => say("empty", &[]),
            Cause::EmptyBox => say("emptyBox", &[]),
            Cause::Meaningless => say("meaningless", &[]),
            Cause::NothingBefore => say("nothingBefore", &[]),
            Cause::NothingAfter => say("nothingAfter", &[]),
            Cause::Unclosed(signs) => say(
                "unclosed",
                &[("sign", &signs.join(&format!("` {} `", language.word_for("or"))))],
            ),
            Cause::Unopened => say("unopened", &[]),
            Cause::NoSignBetween(pair, None) => both("noSignBetween", &pair.map(quote)),
            Cause::NoSignBetween(pair, Some([one, other])) => {
                let [first, second] = pair.map(quote);
                say(
                    "noSignSuchAs",
                    &[("first", &first), ("second", &second), ("one", one), ("other", other)],
                )
            }
            Cause::TwoReadings(readings) => both("twoReadings", readings),
            Cause::SharedSide(readings) => both("sharedSide", readings),
            Cause::SeveralSteps => say("severalSteps", &[]),
            Cause::SeveralNumbers => say("severalNumbers", &[]),
            Cause::UnknownWord => say("unknownWord", &[]),
            Cause::UnknownFunction(name) => {
                let phrase =
                    if name.chars().count() == 1 { "letterAsFunction" } else { "unknownFunction" };
                say(phrase, &[("name", &excerpt(name))])
            }
            Cause::Arguments(call) => say("arguments", &[("call", call)]),
            Cause::NoBase => say("noBase", &[]),
            Cause::Comma => say("commaInNumber", &[("decimal", &it.replace(',', "."))]),
            Cause::SeveralComparisons => say("severalComparisons", &[]),
            Cause::LonePlusOrMinus => say("lonePlusOrMinus", &[]),
            Cause::SeveralPlusOrMinus => say("severalPlusOrMinus", &[]),
            Cause::NoStatement(unknown) => say("noEquation", &[("x", unknown)]),
            Cause::LongExponent(braced) => say("longExponent", &[("braced", braced)]),
            Cause::TooDeep => limit("tooDeep", MAX_NESTING),
            Cause::TooLong => limit("tooLong", MAX_TOKENS),
            Cause::TooManyDigits => limit("tooManyDigits", MAX_DIGITS),
        };
        let is_limit = matches!(self.cause, Cause::TooDeep | Cause::TooLong | Cause::TooManyDigits);
        BadTerm { span: self.span, message, is_limit }
    }
}
