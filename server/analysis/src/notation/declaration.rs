//! From a `notation` declaration to a row for the engine's table.

use strat_engine::{Declared, Level, Piece};
use strat_syntax::ast::{Anchor, Form, FormPart, Item, Name, Notation, Relation};
use strat_syntax::{Grouping, Span, excerpt};

use crate::{Code, Diagnostic, Entry, Index, Kind, Namespace, Site, counted};

/// No `binds:` leads through more notations, unless it runs in a circle.
const LONGEST_CHAIN: usize = 64;

type Checked<T> = Result<T, Box<Diagnostic>>;

fn fault<T>(span: Span, message: impl Into<String>, help: &str) -> Checked<T> {
    Err(Box::new(Diagnostic::new(Code::BadNotation, span, message).help(help)))
}

/// The error is the first fault of the notation at `site`.
pub(crate) fn declared(index: &Index, site: &Site) -> Checked<Declared> {
    with_level(index, site, LONGEST_CHAIN)
}

fn with_level(index: &Index, site: &Site, patience: usize) -> Checked<Declared> {
    let (Item::Notation(notation), []) = (&site.declaration.item, &site.declaration.errors[..])
    else {
        return fault(site.span, "this notation has a syntax error", "mend that first");
    };
    let Name { text: symbol, span } = &notation.name;
    match index.resolve(site.file, &(Namespace::Term, symbol.clone())) {
        [Entry { kind: Kind::Symbol, parameters, .. }, ..]
            if *parameters == notation.parameters.len() => {}
        [Entry { kind: Kind::Symbol, parameters, .. }, ..] => {
            let message = format!(
                "`{symbol}` takes {}, but has {} here",
                counted(*parameters, "argument"),
                notation.parameters.len()
            );
            let diagnostic = Diagnostic::new(Code::WrongArgumentCount, *span, message);
            return Err(Box::new(
                diagnostic.help("give the notation a parameter for each argument"),
            ));
        }
        _ => {
            return fault(
                *span,
                format!("`{}` is not a symbol", excerpt(symbol)),
                "declare it with `symbol`",
            );
        }
    }
    let forms = notation.forms.iter().map(|form| pieces(notation, form, Declared::flaw_in_text));
    Ok(Declared {
        symbol: symbol.clone(),
        forms: forms.collect::<Checked<_>>()?,
        latex: notation
            .latex
            .as_ref()
            .map(|form| pieces(notation, form, Declared::flaw_in_latex))
            .transpose()?,
        level: level(index, site, notation, patience)?,
        grouping: notation.groups.unwrap_or(Grouping::Left),
        keeps_brackets: notation.keeps_brackets,
    })
}

fn pieces(
    notation: &Notation,
    form: &Form,
    flaw: fn(&[Piece]) -> Option<&'static str>,
) -> Checked<Vec<Piece>> {
    let mut pieces = Vec::new();
    for part in &form.parts {
        match (part, pieces.last_mut()) {
            (FormPart::Sign(sign), Some(Piece::Sign(before))) => {
                *before += &format!(" {}", sign.value)
            }
            (FormPart::Sign(sign), _) => pieces.push(Piece::Sign(sign.value.clone())),
            (FormPart::Parameter(name), _) => {
                let shown = excerpt(&name.text);
                let Some(index) =
                    notation.parameters.iter().position(|each| each.text == name.text)
                else {
                    return fault(
                        name.span,
                        format!("`{shown}` is not a parameter of this notation"),
                        "write a sign between quotes",
                    );
                };
                if pieces.contains(&Piece::Slot(index)) {
                    return fault(
                        name.span,
                        format!("this form has `{shown}` twice"),
                        "write each parameter once",
                    );
                }
                pieces.push(Piece::Slot(index));
            }
        }
    }
    let mut parameters = notation.parameters.iter().enumerate();
    if let Some((_, lost)) = parameters.find(|&(index, _)| !pieces.contains(&Piece::Slot(index))) {
        return fault(
            form.span,
            format!("this form leaves out `{}`", excerpt(&lost.text)),
            "write each parameter once",
        );
    }
    match flaw(&pieces) {
        Some(flaw) => fault(
            form.span,
            format!("this form {flaw}"),
            "write it as in `a \"∪\" b`, or for LaTeX as in `\"\\overline{\" a \"}\"`",
        ),
        None => Ok(pieces),
    }
}

fn level(
    index: &Index,
    site: &Site,
    notation: &Notation,
    patience: usize,
) -> Checked<Option<Level>> {
    let Some(binds) = &notation.binds else { return Ok(None) };
    let anchor = match &binds.anchor {
        Anchor::Operator(operator) => Level::of(*operator),
        Anchor::Symbol(Name { text, span }) => {
            let (shown, help) = (excerpt(text), "compare it with an operator, such as `+`");
            let Some(other) =
                index.resolve(site.file, &(Namespace::Notation, text.clone())).first()
            else {
                return fault(*span, format!("`{shown}` has no notation to compare with"), help);
            };
            let Some(Ok(other)) =
                patience.checked_sub(1).map(|left| with_level(index, &other.site, left))
            else {
                return fault(
                    *span,
                    format!(
                        "the notation of `{shown}` has an error, or its `binds:` leads round in a circle"
                    ),
                    help,
                );
            };
            let Some(level) = other.binding_level() else {
                return fault(
                    *span,
                    format!("`{shown}` has a sign at both ends, and so does not bind"),
                    help,
                );
            };
            level
        }
    };
    Ok(Some(match binds.relation {
        Relation::Like => anchor,
        Relation::Tighter => anchor.tighter(),
        Relation::Looser => anchor.looser(),
    }))
}
