//! The grammar of an exercise.

use chumsky::prelude::*;

use super::basics::*;
use super::strategy::strategy;
use crate::ast::*;
use crate::lexer::Kind;
use crate::{Keyword, Operator, Role};

fn named<'a>(wanted: &'static str) -> impl Grammar<'a, Name> {
    plain_name().or(no_name(wanted))
}

fn name_list<'a>(wanted: &'static str) -> impl Grammar<'a, NameList> {
    let element = token(Kind::Dots).map(Err).or(named(wanted).map(Ok));
    separated(element, Kind::Comma).map(|elements| {
        let dots =
            |(count, element): (usize, &Result<Name, _>)| Some((count, *element.as_ref().err()?));
        let inherited = elements.iter().enumerate().find_map(dots);
        NameList { names: elements.into_iter().flatten().collect(), inherited }
    })
}

fn changes<'a>(kind: ChangeKind) -> impl Grammar<'a, FieldValue> {
    let with = word(Keyword::With).ignore_then(named(kind.wanted()));
    let replacement = match kind {
        ChangeKind::Replace => {
            with.or(no_name("`with` and what takes its place")).map(Some).boxed()
        }
        _ => empty().to(None).boxed(),
    };
    let change = (named(kind.wanted()).then(replacement))
        .map(move |(subject, replacement)| Change { kind, subject, replacement });
    separated(change, Kind::Comma).map(FieldValue::Changes)
}

fn field<'a>(keyword: Keyword, value: impl Grammar<'a, FieldValue>) -> impl Grammar<'a, Field> {
    spanned(word(keyword).then_ignore(token(Kind::Colon)).then(value))
        .map(move |((key, value), span)| Field { keyword, key, span, value })
}

pub(super) fn exercise<'a>() -> impl Grammar<'a, Item> {
    const FUNCTION: &str = "the name of a function";
    let order = separated(named("a rule"), Kind::Operator(Operator::Less));
    let domain = term().map(|condition| match &condition.kind {
        ExprKind::Name(name) if name == Keyword::Real.text() => Domain::Real,
        ExprKind::Name(name) if name == Keyword::Positive.text() => Domain::Positive,
        _ => Domain::Where(condition),
    });
    let stride = scan(|reader, tokens| {
        Some((reader.text(tokens[0].span).parse::<std::num::NonZeroU32>().ok()?.get(), 1))
    });
    let stride = stride.or(missing("a number of rules, from 1").to(1));
    let strict =
        scan(|_, tokens| (!starts_field(tokens)).then_some(((), 0))).then(word(Keyword::Strict));
    let stride = (stride.then(strict.or_not()))
        .map(|(rules, strict)| Stride { rules, is_strict: strict.is_some() });
    let letters = choice((
        word(Keyword::Single).to(Letters::Single),
        word(Keyword::Exact).or(missing("`exact` or `single`")).to(Letters::Exact),
    ));
    let changing = |keyword| Some(field(keyword, changes(ChangeKind::of(keyword)?)));
    let changing = Vec::from_iter(Role::Change.keywords().filter_map(changing));
    let field = choice((
        field(Keyword::Strategy, strategy().map(FieldValue::Strategy)),
        field(Keyword::Rules, name_list("a rule").map(FieldValue::Rules)),
        field(Keyword::Buggy, name_list("a rule").map(FieldValue::Buggy)),
        field(Keyword::Order, order.map(FieldValue::Order)),
        field(Keyword::Equivalence, named(FUNCTION).map(FieldValue::Equivalence)),
        field(Keyword::Similarity, named(FUNCTION).map(FieldValue::Similarity)),
        field(Keyword::Suitable, name_list(FUNCTION).map(FieldValue::Suitable)),
        field(Keyword::Ready, name_list(FUNCTION).map(FieldValue::Ready)),
        field(Keyword::Domain, domain.map(FieldValue::Domain)),
        field(Keyword::Stride, stride.map(FieldValue::Stride)),
        field(Keyword::Cleanup, named(FUNCTION).map(FieldValue::Cleanup)),
        field(Keyword::Shorthand, named(FUNCTION).map(FieldValue::Shorthand)),
        field(Keyword::Notes, named(FUNCTION).map(FieldValue::Notes)),
        field(Keyword::Witness, named(FUNCTION).map(FieldValue::Witness)),
        field(Keyword::Letters, letters.map(FieldValue::Letters)),
        field(Keyword::Generator, named("the name of a generator").map(FieldValue::Generator)),
        choice(changing),
    ));
    let fields = recovering(
        field.map(Some).or(unknown_field("an exercise", Role::Field)),
        starts_any_field,
        "a field such as `strategy:`",
    );
    let parent = word(Keyword::Extends).ignore_then(named("the exercise to adapt")).or_not();
    group((named("a name for the exercise"), parent, fields))
        .map(|(name, parent, fields)| Item::Exercise(Exercise { name, parent, fields }))
}
