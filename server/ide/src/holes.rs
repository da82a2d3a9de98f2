//! The `\(name)` in a text, which stands for a variable of another declaration: its rule.

use strat_analysis::{FileId, Namespace, Reference, Site, Target, Workspace, references};
use strat_syntax::ast::Item;
use strat_syntax::normalised;

/// The rule that the text at `site` is for.
pub(crate) fn rule_of(workspace: &Workspace, site: &Site) -> Option<Site> {
    let Item::Text(_) = site.declaration.item else { return None };
    let Target::Global(home, key) = references(workspace, site).pop()?.target else { return None };
    let rule = &workspace.entries(home, &key).first()?.site;
    matches!(rule.declaration.item, Item::Rule(_)).then(|| rule.clone())
}

/// Where the declaration at `site` binds its parameters and variables.
pub(crate) fn bindings(workspace: &Workspace, site: &Site) -> impl Iterator<Item = Site> {
    let binds = |reference: &Reference| reference.target == Target::Local(reference.span);
    references(workspace, site).into_iter().filter(binds).map(|binding| site.at(binding.span))
}

/// The hole at `offset`, and where its rule first binds that name.
pub(crate) fn hole_at(workspace: &Workspace, file: FileId, offset: usize) -> Option<(Site, Site)> {
    let cursor = workspace.site_at(file, offset)?;
    let Item::Text(text) = &cursor.declaration.item else { return None };
    let (_, hole) = text.holes.iter().find(|(_, hole)| hole.span.touches(cursor.span.start))?;
    let rule = rule_of(workspace, &cursor)?;
    let binding = bindings(workspace, &rule).find(|each| normalised(each.text()) == hole.text)?;
    Some((cursor.at(hole.span), binding))
}

/// The holes that have the name at `variable`, in the texts of its rule.
pub(crate) fn holes_for(workspace: &Workspace, variable: &Site) -> Vec<Site> {
    let Item::Rule(rule) = &variable.declaration.item else { return Vec::new() };
    let (name, mut holes) = (normalised(variable.text()), Vec::new());
    for site in workspace.mentions(&(Namespace::Strategy, rule.name.text.clone())) {
        if let Item::Text(text) = &site.declaration.item
            && rule_of(workspace, &site)
                .is_some_and(|rule| rule.declaration.id == variable.declaration.id)
        {
            holes.extend(
                text.holes
                    .iter()
                    .filter(|(_, hole)| hole.text == name)
                    .map(|(_, hole)| site.at(hole.span)),
            );
        }
    }
    holes
}
