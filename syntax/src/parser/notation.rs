//! The grammar of a `notation` declaration.

use chumsky::prelude::*;

use super::basics::*;
use crate::ast::{Anchor, Binds, Form, FormPart, Notation, Quoted, Relation};
use crate::lexer::Kind;
use crate::{Grouping, Keyword, Role, SyntaxError};

enum Field {
    Binds(Option<Binds>),
    Groups(Option<Grouping>),
    Brackets,
    Latex(Form),
}

pub(super) fn notation<'a>() -> impl Grammar<'a, Notation> {
    let heading = group((name("a symbol"), parameters(), colon(), alternatives(form())));
    let empty = heading.map(|(name, parameters, (), forms)| Notation {
        name,
        parameters,
        forms,
        binds: None,
        groups: None,
        keeps_brackets: false,
        latex: None,
    });
    empty.then(fields()).map(|(mut notation, fields)| {
        for field in fields {
            match field {
                Field::Binds(binds) => notation.binds = binds,
                Field::Groups(groups) => notation.groups = groups,
                Field::Brackets => notation.keeps_brackets = true,
                Field::Latex(latex) => notation.latex = Some(latex),
            }
        }
        notation
    })
}

fn form<'a>() -> impl Grammar<'a, Form> {
    let part = scan(|reader, tokens| {
        let (span, text) = (tokens[0].span, reader.text(tokens[0].span));
        let part = match tokens[0].kind {
            Kind::Quoted => FormPart::Sign(Quoted { value: text.trim_matches('"').into(), span }),
            Kind::Name if tokens[1].kind != Kind::Colon => {
                FormPart::Parameter(reader.name(tokens[0]))
            }
            _ => return None,
        };
        Some((part, 1))
    });
    let parts = part.repeated().at_least(1).collect();
    spanned(parts.or(missing("a string or a parameter").to(Vec::new())))
        .map(|(parts, span)| Form { parts, span })
}

fn binds<'a>() -> impl Grammar<'a, Option<Binds>> {
    let like = word(Keyword::Like).to(Relation::Like);
    let unlike = keyword(Relation::of).then_ignore(word(Keyword::Than).or(missing("`than`")));
    let operator = scan(|_, tokens| match tokens[0].kind {
        Kind::Operator(operator) => Some((Anchor::Operator(operator), 1)),
        _ => None,
    });
    let symbol = plain_name().or(no_name("an operator or a symbol")).map(Anchor::Symbol);
    let whole = like.or(unlike).then(operator.or(symbol));
    whole
        .map(|(relation, anchor)| Some(Binds { relation, anchor }))
        .or(missing("`like`, `tighter than` or `looser than`").to(None))
}

fn groups<'a>() -> impl Grammar<'a, Option<Grouping>> {
    let grouping = keyword(|keyword| match keyword {
        Keyword::GroupsLeft => Some(Grouping::Left),
        Keyword::GroupsRight => Some(Grouping::Right),
        Keyword::GroupsNone => Some(Grouping::Never),
        _ => None,
    });
    grouping.map(Some).or(missing("`left`, `right` or `none`").to(None))
}

fn fields<'a>() -> impl Grammar<'a, Vec<Field>> {
    let key = |field| word(field).then_ignore(token(Kind::Colon));
    let field = choice((
        key(Keyword::Binds).then(binds().map(Field::Binds)),
        key(Keyword::Groups).then(groups().map(Field::Groups)),
        key(Keyword::Brackets)
            .then(word(Keyword::Always).or(missing("`always`")).map(|_| Field::Brackets)),
        key(Keyword::Latex).then(form().map(Field::Latex)),
    ));
    let unknown = unknown_field("a notation", Role::NotationField);
    let all = recovering(
        field.map(Some).or(unknown),
        starts_any_field,
        "`|`, or a field such as `binds:`",
    );
    all.map_with(|fields, extra| {
        let reader = &mut extra.state().0;
        for (index, &(key, _)) in
            fields.iter().enumerate().take(Role::NotationField.keywords().count() + 1)
        {
            if fields[..index].iter().any(|&(other, _)| reader.text(other) == reader.text(key)) {
                let message = format!("this notation has `{}` twice", reader.text(key));
                reader.report(SyntaxError::new(key, message).help("remove one"));
            }
        }
        fields.into_iter().map(|(_, field)| field).collect()
    })
}
