//! The helpers that the tests of this crate share.

use strat_syntax::ast::Item;
use strat_syntax::{Document, parse_term};
use strat_term::{Signature, Term, Terms, build};

/// That of the `symbol` declarations in `source`.
pub(crate) fn signature(source: &str) -> Signature {
    let mut signature = Signature::default();
    for declaration in Document::new(source).declarations() {
        if let Item::Symbols(symbols) = &declaration.item {
            signature
                .symbols
                .extend(symbols.iter().map(|it| (it.name.text.clone(), it.parameters.len())));
        }
    }
    signature
}

pub(crate) fn term(terms: &mut Terms, text: &str) -> Term {
    build(terms, &parse_term(text).unwrap()).unwrap()
}
