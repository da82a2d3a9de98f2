//! `ineffective-shadow`: a declaration has the name of one that an imported exercise uses, as if that
//! replaced it.

use strat_syntax::ast::Item;

use crate::index::PRELUDE;
use crate::lower::Lowerer;
use crate::{Code, Diagnostic, Entry, Index, Key, Kind, Site, declared};

/// The key that the declaration at `site` is the first to declare in its file, and the imported
/// declaration that it hides.
pub(crate) fn shadowed<'i>(index: &'i Index, site: &Site) -> Option<(Key, &'i Entry, &'i Entry)> {
    let (Item::Rule(_) | Item::Strategy(_) | Item::Function(_) | Item::Generator(_)) =
        site.declaration.item
    else {
        return None;
    };
    let (name, kind, _) = declared(&site.declaration.item).into_iter().next()?;
    let key = (kind.namespace(), name.text.clone());
    let own = index.entries(site.file, &key).first().filter(|own| own.site.id() == site.id())?;
    let mut imports = index.scope(site.file).skip(1).filter(|&file| file != PRELUDE);
    let hidden = imports.find_map(|home| index.entries_for(site.file, home, &key).first())?;
    Some((key, own, hidden))
}

/// For a declaration that nothing uses. It lowers the imported exercises, so it is asked last.
pub(crate) fn report(index: &Index, own: &Entry, hidden: &Entry) -> Option<Diagnostic> {
    let imports = index.scope(own.site.file).skip(1);
    let declarations = imports
        .flat_map(|file| index.document(file).declarations().iter().map(move |it| (file, it.id)));
    let sites =
        index.sites_of(declarations).into_iter().filter(|site| !site.declaration.is_private);
    let user = sites.into_iter().find(|site| uses(index, site, hidden))?;
    let (name, exercise) = (own.site.text(), &user.exercise()?.name.text);
    let message =
        format!("`{exercise}` goes on using the imported `{name}`, and nothing uses this one");
    let line = match own.kind {
        Kind::Generator => format!("`generator: {name}`"),
        Kind::Function => {
            "a field that names this function, or a `replace` of the rule that calls it".into()
        }
        _ => format!("`replace: {name} with {name}`"),
    };
    let diagnostic = Diagnostic::new(Code::IneffectiveShadow, own.site.span, message)
        .related(&hidden.site, "this is the one that is used")
        .note("a name means what it means in the file where it is written");
    let how = if own.kind == Kind::Generator {
        "; `replace` does that for a rule or a strategy"
    } else {
        ""
    };
    Some(diagnostic.help(format!("write `exercise mine extends {exercise}` with {line}{how}")))
}

fn uses(index: &Index, site: &Site, wanted: &Entry) -> bool {
    site.exercise().is_some_and(|exercise| {
        let mut lowerer = Lowerer::new(index, site);
        lowerer.fall_silent();
        lowerer.exercise(exercise);
        lowerer.finish(|_| true);
        lowerer.has_used(&wanted.site)
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn a_namesake_that_nothing_uses_changes_nothing() {
        check(
            "import \"std/equations\"
generator linearEquation: 2x = 6 //! ineffective-shadow
strategy balance = Divide <*> SwapSides //! ineffective-shadow
fn isSolved(0) = true //! ineffective-shadow
fn isSolved(n) = isSolved({n - 1})
fn added(e, ms) = e
rule Divide: 2 => 1
text Divide = \"Halve it.\"
strategy simplifySides = Divide
exercise mine extends linear
  replace: simplifySides with simplifySides
",
        );
    }
}
