//! Why a text has no reading, in a student's words: what was read, and what to write.

use strat_syntax::{MAX_DIGITS, MAX_NESTING, MAX_TOKENS, Span, excerpt};
use strat_term::BadTerm;

use super::context::Language;

pub(super) type Read<T> = Result<T, Box<Complaint>>;

#[derive(Debug)]
pub(crate) struct Complaint {
    pub span: Span,
    pub cause: Cause,
}

#[derive(Debug)]
pub(crate) enum Cause {
    Empty,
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
    pub(crate) fn worded(&self, source: &str, language: Language) -> BadTerm {
        let [english, dutch] = self.messages(source);
        BadTerm {
            span: self.span,
            message: if language.is_dutch { dutch } else { english },
            is_limit: matches!(self.cause, Cause::TooDeep | Cause::TooLong | Cause::TooManyDigits),
        }
    }

    fn messages(&self, source: &str) -> [String; 2] {
        macro_rules! say {
            ($english:literal, $dutch:literal) => {
                [format!($english), format!($dutch)]
            };
        }
        let quote = |span: Span| {
            let shown = |next: char| {
                if next.is_control() { next.escape_unicode().to_string() } else { next.into() }
            };
            excerpt(&source[span.range()]).chars().map(shown).collect::<String>()
        };
        let it = quote(self.span);
        match &self.cause {
            Cause::Empty => say!("nothing is written yet", "er staat nog niets"),
            Cause::Meaningless => say!(
                "`{it}` has no meaning here; leave it out, or write it another way",
                "`{it}` heeft hier geen betekenis; laat het weg, of schrijf het anders"
            ),
            Cause::NothingBefore => say!(
                "something is missing before `{it}`; fill it in, or leave `{it}` out",
                "er ontbreekt iets vóór `{it}`; vul het in, of laat `{it}` weg"
            ),
            Cause::NothingAfter => say!(
                "something is missing after `{it}`; fill it in, or leave `{it}` out",
                "er ontbreekt iets na `{it}`; vul het in, of laat `{it}` weg"
            ),
            Cause::Unclosed(signs) => {
                let [english, dutch] = ["` or `", "` of `"].map(|word| signs.join(word));
                say!(
                    "`{it}` is not finished; write `{english}` after what belongs to it",
                    "`{it}` is niet af; schrijf `{dutch}` achter wat erbij hoort"
                )
            }
            Cause::Unopened => say!(
                "this `{it}` closes nothing; leave it out, or open a bracket before it",
                "deze `{it}` sluit niets af; laat hem weg, of open er een haakje vóór"
            ),
            Cause::NoSignBetween(pair, examples) => match (pair.map(quote), examples) {
                ([first, second], Some([one, other])) => say!(
                    "there is no sign between `{first}` and `{second}`; write one, such as `{one}` or `{other}`",
                    "er staat geen teken tussen `{first}` en `{second}`; schrijf er een, zoals `{one}` of `{other}`"
                ),
                ([first, second], None) => say!(
                    "there is no sign between `{first}` and `{second}`; write one",
                    "er staat geen teken tussen `{first}` en `{second}`; schrijf er een"
                ),
            },
            Cause::TwoReadings(readings) => {
                let [first, second] = readings.each_ref().map(|text| excerpt(text));
                say!(
                    "`{it}` can be read in two ways; write `{first}` or `{second}`",
                    "`{it}` is op twee manieren te lezen; schrijf `{first}` of `{second}`"
                )
            }
            Cause::SharedSide(readings) => {
                let [first, second] = readings.each_ref().map(|text| excerpt(text));
                say!(
                    "`{it}` can be read in two ways, as `{first}` or as `{second}`; write the first",
                    "`{it}` is op twee manieren te lezen, als `{first}` of als `{second}`; schrijf het eerste"
                )
            }
            Cause::SeveralSteps => say!(
                "`{it}` joins two steps; write one step at a time",
                "`{it}` verbindt twee stappen; schrijf één stap tegelijk"
            ),
            Cause::SeveralNumbers => say!(
                "`{it}` is two numbers with nothing between them; write one number without spaces, or a sign or a comma between two",
                "`{it}` zijn twee getallen zonder iets ertussen; schrijf één getal zonder spaties, of een teken of een komma tussen twee"
            ),
            Cause::UnknownWord => say!(
                "the word `{it}` has no meaning here; write only the formula, with `*` for a product",
                "het woord `{it}` heeft hier geen betekenis; schrijf alleen de formule, met `*` voor een product"
            ),
            Cause::UnknownFunction(name) => {
                let name = excerpt(name);
                if name.chars().count() == 1 {
                    say!(
                        "this exercise has no function `{name}`; for a product, write `{name} * (…)`",
                        "deze opgave kent geen functie `{name}`; schrijf `{name} * (…)` voor een product"
                    )
                } else {
                    say!(
                        "this exercise has no function `{name}`; write the step without `{it}`",
                        "deze opgave kent geen functie `{name}`; schrijf de stap zonder `{it}`"
                    )
                }
            }
            Cause::Arguments(call) => say!(
                "`{it}` does not have the parts that it needs; write `{call}`",
                "`{it}` heeft niet de delen die erbij horen; schrijf `{call}`"
            ),
            Cause::NoBase => say!(
                "`{it}` has no base; write `log_10(…)` for base 10, or `ln(…)`",
                "`{it}` heeft geen grondtal; schrijf `log_10(…)` voor grondtal 10, of `ln(…)`"
            ),
            Cause::Comma => {
                let decimal = it.replace(',', ".");
                say!(
                    "`{it}` has a comma in a number; write a decimal with a point, `{decimal}`, and thousands with no mark",
                    "`{it}` heeft een komma in een getal; schrijf hier een punt, `{decimal}`, en niets tussen duizendtallen"
                )
            }
            Cause::SeveralComparisons => say!(
                "`{it}` compares more than two things; write one step at a time, or join them with `and` or `or`",
                "`{it}` vergelijkt meer dan twee dingen; schrijf één stap tegelijk, of verbind ze met `en` of `of`"
            ),
            Cause::LonePlusOrMinus => say!(
                "`{it}` belongs in an equation, as in `x = ±3`",
                "`{it}` hoort in een vergelijking, zoals in `x = ±3`"
            ),
            Cause::SeveralPlusOrMinus => say!(
                "`{it}` has more than one choice in it; write each case out, with `or` between them",
                "`{it}` bevat meer dan één keuze; schrijf elk geval uit, met `of` ertussen"
            ),
            Cause::NoStatement(x) => say!(
                "`{it}` is not an equation; write each one in full, as in `{x} = 1 or {x} = 2`",
                "`{it}` is geen vergelijking; schrijf elke vergelijking voluit, zoals in `{x} = 1 of {x} = 2`"
            ),
            Cause::LongExponent(braced) => say!(
                "in LaTeX only the first digit of `{it}` is raised; write `{braced}`",
                "in LaTeX komt alleen het eerste cijfer van `{it}` omhoog; schrijf `{braced}`"
            ),
            Cause::TooDeep => say!(
                "the nesting here is past the limit of {MAX_NESTING} levels",
                "dit is dieper genest dan de grens van {MAX_NESTING} niveaus"
            ),
            Cause::TooLong => say!(
                "this is past the limit of {MAX_TOKENS} tokens in one piece",
                "dit is langer dan de grens van {MAX_TOKENS} tekens"
            ),
            Cause::TooManyDigits => say!(
                "this number is past the limit of {MAX_DIGITS} digits",
                "dit getal is langer dan de grens van {MAX_DIGITS} cijfers"
            ),
        }
    }
}
