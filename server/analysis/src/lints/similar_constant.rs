//! `similar-constant`: a pattern's variable looks like a slip for a constant.

use smol_str::SmolStr;
use strat_syntax::ast::{Item, Name};
use strat_syntax::normalised;

use crate::lower::Lowerer;
use crate::names::Dependency;
use crate::notation::in_scope;
use crate::{Code, Diagnostic, Edit, Namespace, Site, Target};

fn is_slip(variable: &str, constant: &str) -> bool {
    let letters = |name: &str| String::from_iter(name.chars().filter(|next| next.is_alphabetic()));
    let (own, other) = (letters(variable), letters(constant));
    // Most short names are one letter from some other, as `el` is from `Al` and `phi` from `pi`. A
    // capital shows that a constant was meant.
    let is_telling = variable.starts_with(char::is_uppercase)
        || own.chars().count().max(other.chars().count()) > 3;
    let differs_by_a_letter = own != other
        && own.chars().next() == other.chars().next()
        && strsim::osa_distance(variable, constant) == 1;
    variable.to_lowercase() == constant.to_lowercase() || is_telling && differs_by_a_letter
}

pub(super) fn check(lowerer: &mut Lowerer, site: &Site) {
    let parameters: &[Name] = match &site.declaration.item {
        Item::Rule(rule) => &rule.parameters,
        Item::Function(_) => &[],
        _ => return,
    };
    let bindings =
        lowerer.report.references.iter().filter(|each| each.target == Target::Local(each.span));
    let mut variables: Vec<_> = bindings
        .map(|each| Name { text: normalised(site.at(each.span).text()), span: each.span })
        .collect();
    variables.retain(|name| {
        name.text.chars().filter(|next| next.is_alphabetic()).count() > 1
            && !parameters.contains(name)
    });
    if variables.is_empty() {
        return;
    }
    lowerer.depend(Dependency::Symbols);
    let scope = in_scope(lowerer.index, site.file);
    for Name { text: variable, span } in variables {
        let constants = scope
            .vocabulary
            .symbols()
            .iter()
            .filter(|symbol| *symbol.1 == 0)
            .map(|symbol| symbol.0);
        // A slip of case is likelier than a wrong letter, and that than a letter too many.
        let remoteness = |constant: &&SmolStr| {
            (
                constant.to_lowercase() != variable.to_lowercase(),
                constant.len() != variable.len(),
                (*constant).clone(),
            )
        };
        let Some(constant) =
            constants.filter(|constant| is_slip(&variable, constant)).min_by_key(remoteness)
        else {
            continue;
        };
        let mut diagnostic = Diagnostic::new(
            Code::SimilarConstant,
            span,
            format!("`{variable}` is a variable, though it looks like the constant `{constant}`"),
        )
        .note("a variable matches every term, so the rule applies where it should not")
        .help(format!("write `{constant}`, or give the variable a name that is less like it"))
        .fix(format!("Change to `{constant}`"), Edit::Replace(span, constant.to_string()));
        if let [entry, ..] = lowerer.index.resolve(site.file, &(Namespace::Term, constant.clone()))
        {
            diagnostic = diagnostic.related(&entry.site, "the constant");
        }
        lowerer.complain(diagnostic);
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn only_a_variable_of_several_letters_is_suspect() {
        check(
            "symbol Empty, pi, E, Al, best, infinity
             rule Case: [empty, a] => a //! similar-constant
             rule Lost: a => a let Emty = a //! similar-constant
             fn swapped(Emtpy) = 1 //! similar-constant
             fn fine([p, ..ps], e, E1, empties) = p
             fn short(el, phi, rest) = 1
             fn long(infinty) = 1 //! similar-constant
             fn capital(Am) = 1 //! similar-constant",
        );
    }
}
