//! The variables of a rule in its texts, which are other declarations: in a `\(name)` or in a guard.

use strat_analysis::{FileId, Namespace, Reference, Site, Target, Workspace, references};
use strat_syntax::ast::{Expr, ExprKind, Guard, GuardKind, Item, Name, Text};
use strat_syntax::{Span, normalised};

/// The text at `cursor`, alone or in a translation.
fn text_at(cursor: &Site) -> Option<&Text> {
    let texts = cursor.declaration.item.texts();
    texts.iter().rfind(|text| text.name.span.start <= cursor.span.start).or(texts.first())
}

fn rule_for(workspace: &Workspace, references: &[Reference], text: &Text) -> Option<Site> {
    let Target::Global(home, key) = &references.iter().find(|it| it.span == text.name.span)?.target
    else {
        return None;
    };
    let rule = &workspace.entries(*home, key).first()?.site;
    matches!(rule.declaration.item, Item::Rule(_)).then(|| rule.clone())
}

/// The rule that the text at `cursor` is for.
pub(crate) fn rule_of(workspace: &Workspace, cursor: &Site) -> Option<Site> {
    let text = text_at(cursor)?;
    rule_for(workspace, &references(workspace, cursor), text)
}

/// Where the declaration at `site` binds its parameters and variables.
pub(crate) fn bindings(workspace: &Workspace, site: &Site) -> impl Iterator<Item = Site> {
    let binds = |reference: &Reference| reference.target == Target::Local(reference.span);
    references(workspace, site).into_iter().filter(binds).map(|binding| site.at(binding.span))
}

/// The names in a text that may be variables of its rule: those that it does not bind itself.
fn variables(text: &Text, references: &[Reference]) -> Vec<Name> {
    let terms = |guard: &'_ Guard| match &guard.kind {
        GuardKind::Let(pattern, value) | GuardKind::Each(pattern, value) => {
            vec![pattern.clone(), value.clone()]
        }
        _ => Vec::from_iter(guard.value().cloned()),
    };
    let name = |part: &Expr| match &part.kind {
        ExprKind::Name(text) => Some(Name { text: text.clone(), span: part.span }),
        _ => None,
    };
    let terms = Vec::from_iter(text.wordings.iter().flat_map(|it| &it.guards).flat_map(terms));
    let is_free = |span: Span| references.iter().all(|it| it.span != span);
    let all = text.holes().cloned().chain(terms.iter().flat_map(Expr::walk).filter_map(name));
    all.filter(|name| is_free(name.span)).collect()
}

/// The variable of a rule at `offset` in a text, and where the rule first binds it.
pub(crate) fn hole_at(workspace: &Workspace, file: FileId, offset: usize) -> Option<(Site, Site)> {
    let cursor = workspace.site_at(file, offset)?;
    let (text, references) = (text_at(&cursor)?, references(workspace, &cursor));
    let hole =
        variables(text, &references).into_iter().find(|it| it.span.touches(cursor.span.start))?;
    let rule = rule_for(workspace, &references, text)?;
    let binding = bindings(workspace, &rule).find(|each| normalised(each.text()) == hole.text)?;
    Some((cursor.at(hole.span), binding))
}

/// The places that have the name at `variable`, in the texts of its rule.
pub(crate) fn holes_for(workspace: &Workspace, variable: &Site) -> Vec<Site> {
    let Item::Rule(rule) = &variable.declaration.item else { return Vec::new() };
    let (name, mut holes) = (normalised(variable.text()), Vec::new());
    for site in workspace.mentions(&(Namespace::Strategy, rule.name.text.clone())) {
        for text in
            site.declaration.item.texts().iter().filter(|text| text.name.text == rule.name.text)
        {
            let references = references(workspace, &site);
            if rule_for(workspace, &references, text)
                .is_some_and(|it| it.declaration.id == variable.declaration.id)
            {
                let own = variables(text, &references).into_iter().filter(|hole| hole.text == name);
                holes.extend(own.map(|hole| site.at(hole.span)));
            }
        }
    }
    holes
}
