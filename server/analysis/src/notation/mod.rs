//! The notations that a file sees, and the terms that it writes with them.

mod declaration;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use strat_engine::{BadTerm, Clash, Vocabulary};
use strat_syntax::ast::{Expr, ExprKind, Item};
use strat_syntax::{Span, excerpt};

pub(crate) use declaration::declared;

use crate::{Code, Diagnostic, Entry, FileId, InScope, Index, Kind, Namespace, Site};

pub fn in_scope(index: &Index, file: FileId) -> Arc<InScope> {
    index.remembered(file, || {
        let mut symbols = FxHashMap::default();
        for name in index.scope(file).flat_map(|home| &index.file(home).symbols) {
            if let [Entry { kind: Kind::Symbol, parameters, .. }, ..] =
                index.resolve(file, &(Namespace::Term, name.clone()))
            {
                symbols.insert(name.clone(), *parameters);
            }
        }
        let (mut sound, mut broken) = (Vec::new(), None);
        for site in visible(index, file) {
            match declared(index, site) {
                // The importer may have given the name to something else.
                Ok(notation) => sound.extend(
                    (symbols.get(&notation.symbol) == Some(&notation.arity())).then_some(notation),
                ),
                Err(fault) => broken = broken.or(Some((site.at(fault.span), fault.message))),
            }
        }
        let vocabulary = Vocabulary::new(symbols, sound);
        let clash = vocabulary.clashes.first().and_then(|clash| {
            let site =
                &index.resolve(file, &(Namespace::Notation, clash.symbol.clone())).first()?.site;
            Some((site.clone(), ambiguity(clash, site.span).message))
        });
        InScope { vocabulary, broken: broken.or(clash) }
    })
}

/// The names of the notations that `file` sees. Its own come last, and so get the blame for a clash.
fn visible(index: &Index, file: FileId) -> Vec<&Site> {
    let homes: Vec<_> = index.scope(file).collect();
    let names = index.visible(file, Namespace::Notation).map(|(name, _)| name);
    let mut sites: Vec<_> = names
        .filter_map(|name| {
            Some(&index.resolve(file, &(Namespace::Notation, name.into())).first()?.site)
        })
        .collect();
    let place = |site: &&Site| {
        (site.file == file, homes.iter().position(|&home| home == site.file), index.locate(site))
    };
    sites.sort_by_key(place);
    sites.dedup_by_key(|site| site.declaration.id);
    sites
}

pub(crate) fn ambiguity(clash: &Clash, span: Span) -> Diagnostic {
    let (text, first) = (excerpt(&clash.text), excerpt(&clash.readings.0));
    let medium = if clash.is_latex { "in LaTeX " } else { "" };
    let message = match &clash.readings.1 {
        Some(second) => {
            format!("{medium}`{text}` has two readings: `{first}` and `{}`", excerpt(second))
        }
        None => format!(
            "{medium}`{first}` is written `{text}`, which would be taken for the start of something else"
        ),
    };
    let help = if clash.is_latex {
        "give it a `latex:` form with another sign"
    } else {
        "choose another sign"
    };
    Diagnostic::new(Code::AmbiguousNotation, span, message)
        .note("a student's step could be read as something that they did not mean")
        .help(help)
}

/// Reads the `text` of the backticks at `span`. The spans of the result count as `span` does.
pub(crate) fn read_backticks(
    vocabulary: &Vocabulary,
    text: &str,
    span: Span,
    is_function: &dyn Fn(&str) -> bool,
) -> Result<Expr, BadTerm> {
    let offset = span.start + 1;
    let tree = vocabulary
        .read(text, is_function)
        .map_err(|fault| BadTerm { span: fault.span.shifted(offset), ..fault })?;
    Ok(tree.shifted(offset))
}

/// The term of a sample or an attempt, with its backticks read. Those that have no reading stay.
pub(crate) fn expanded(vocabulary: &Vocabulary, term: &Expr) -> Expr {
    term.rebuilt(&mut |part| match &part.kind {
        ExprKind::Backticked(text) => {
            read_backticks(vocabulary, text, part.span, &|_| false).unwrap_or(part)
        }
        _ => part,
    })
}

/// The start of the sample or attempt at `site`, as a request has to write it.
pub fn request_text(index: &Index, site: &Site) -> Option<String> {
    let term = match &site.declaration.item {
        Item::Sample(sample) => sample.terms.first()?,
        Item::Attempt(attempt) => &attempt.term,
        _ => return None,
    };
    let vocabulary = &in_scope(index, site.file).vocabulary;
    let has_backticks = term.walk().any(|part| matches!(part.kind, ExprKind::Backticked(_)));
    let printed = (has_backticks || !vocabulary.notations.is_plain())
        .then(|| vocabulary.print(&expanded(vocabulary, term)));
    Some(printed.flatten().unwrap_or_else(|| site.declaration.plain(term.span).replace('`', "")))
}

#[cfg(test)]
mod tests {
    use strat_engine::Budget;

    use super::*;
    use crate::testing::{check, messages};
    use crate::{Memory, Source, Workspace, compile};

    const SETS: &str = "symbol union(a, b) is ac, then(a, b) is assoc, compl(a), Empty
notation union(a, b): a \"∪\" b
  binds: like +
notation then(a, b): a \";\" b
notation compl(a): a \"ᶜ\"
notation Empty: \"∅\"
";

    #[test]
    fn backticks_stand_for_patterns_results_and_samples() {
        check(&format!(
            "{SETS}fn twice(a) = `aᶜᶜ`
             rule Drop modulo ac: `a ∪ _ᶜ ∪ ∅` => `twice(a)` if `a != ∅`
             sample Drop: `∅ ∪ Qᶜ ∪ R ∪ P` => `Rᶜᶜ ∪ P`
             rule Same modulo ac: `a ; a` => a
             strategy s = try(Same)
             sample s: `P ; (Q ; Q) ; P` => `P ; Q ; P`
             sample s: `P ; Q ; P` => `P ; Q` //! sample-failed
             rule Lost: `a ∪ ∪ b` => a //! syntax-error
             rule Bare: aᶜ => 1 //! missing-backticks
             symbol one(a) is ac //! misplaced-syntax"
        ));
    }

    #[test]
    fn a_letter_before_brackets_is_read_as_in_a_request() {
        check(
            "rule Open: `x(x - n)` => `x^2 - n x`
             sample Open: `y(y - 5)` => `y^2 - 5y`
             sample Open: `f(f - 5)` //! unknown-name",
        );
    }

    #[test]
    fn an_error_between_backticks_is_at_its_own_column() {
        let found = messages(&format!("{SETS}rule R: `aᶜ ∪ b` => `a ∪ c` | `a ∪ 1/2x` => a"));
        assert!(
            found.starts_with("«c» `c` is not bound")
                && found.contains("«1/2x» `1/2x` can be read in two ways"),
            "{found}"
        );
    }

    #[test]
    fn a_faulty_notation_says_why() {
        for (notation, expected) in [
            ("f(a, b): a \"+\" b", "`a + b` has two readings"),
            ("f(a, b): a \"∪\" b", "`a ∪ b` has two readings: `union(a, b)` and `f(a, b)`"),
            ("f(a, b): a \"<-\" b", "`a <- b` has two readings: `f(a, b)` and `a < -b`"),
            ("f(a, b): a \"ᶜ\" b", "`a ᶜ -b` has two readings: `a ᶜ (-b)` and `(a ᶜ) - b`"),
            ("f(a, b): \"[\" a \",\" b \"]\"", "`f(a, b)` and `[a, b]`"),
            ("f(a, b): a \"⊎\" b\n latex: a \"\\cup\" b", "in LaTeX `a ∪ b` has two readings"),
            ("f(a, b): a \"⊎\" b\n latex: \"\\binom{\" a \"}{\" b", "do not pair up"),
            ("f(a, b): \"⊎\" a b", "two parameters in a row"),
            ("f(a, b): a \"⊎\" a", "`a` twice"),
            ("f(a): a \"!\"", "takes 2 arguments"),
            ("f(a, b): a \"⊎\" b\n binds: like f", "in a circle"),
            ("f(a, b): a \"⊎\" b\n binds: like Empty", "does not bind"),
            ("compl(a): \"∁\" a", "already has a notation"),
            ("g(a): a \"!\"", "`g` is not declared"),
        ] {
            let found = messages(&format!(
                "{SETS}symbol f(a, b)\nnotation {notation}\nrule R: `a ⊎ b ∪ c` => d"
            ));
            assert!(found.contains(expected), "{notation}: {found}");
        }
    }

    #[test]
    fn a_faulty_notation_is_not_blamed_on_its_uses() {
        check(
            "symbol f(a, b)\nnotation f(a, b): a \"⊎\" //! bad-notation\nrule R: `a ⊎ b` => a\nsample R: `1 ⊎ 2`",
        );
    }

    #[test]
    fn edits_and_imports_reach_the_backticks() {
        let mut workspace = Workspace::new(Memory::default());
        let mut open = |name: &str, text: &str| {
            workspace.open(Source::Path(format!("/{name}.strat").into()), text)
        };
        let sets = open(
            "sets",
            &format!(
                "{SETS}private symbol k\nprivate notation k: \"★\"\nexercise e\n strategy: succeed"
            ),
        );
        open("bags", "symbol sum(a, b)\nnotation sum(a, b): a \"∪\" b");
        let main =
            open("main", "import \"sets.strat\"\nrule R: `a ∪ b` => a\nsample e: union(a, b)");
        let codes = |workspace: &mut Workspace| {
            workspace.settle(Budget::default());
            Vec::from_iter(
                workspace.diagnostics(main).iter().map(|diagnostic| diagnostic.code.name()),
            )
        };
        assert_eq!(codes(&mut workspace), [""; 0]);
        let compiled = compile(&workspace, main, "e", None).unwrap();
        assert_eq!(workspace.samples(&compiled), ["a ∪ b"]);
        assert_eq!(
            [compiled.in_file("★ᶜ"), compiled.in_file("2x = 1")],
            ["`kᶜ`", "2 * x = 1"].map(|text| Some(text.into()))
        );

        workspace.edit(main, Span::default(), "import \"bags.strat\"\n");
        assert_eq!(codes(&mut workspace), ["ambiguous-notation"]);
        assert!(compile(&workspace, main, "e", None).is_err());
        let sign = SETS.find('∪').unwrap();
        workspace.edit(sets, Span::new(sign, sign + '∪'.len_utf8()), "⊎");
        assert_eq!(codes(&mut workspace), [""; 0]);
        workspace.edit(main, Span::new(0, "import \"bags.strat\"".len()), "");
        assert_eq!(codes(&mut workspace), ["syntax-error"]);
    }
}
