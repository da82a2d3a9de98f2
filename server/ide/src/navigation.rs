//! Going to a definition, and finding the uses of a name.

use strat_analysis::{
    Entry, FileId, Key, Namespace, Reference, Site, Target, Workspace, references,
};
use strat_syntax::Span;

use crate::holes::{hole_at, holes_for};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Occurrence {
    pub file: FileId,
    pub span: Span,
    pub is_definition: bool,
}

/// The name at `offset`, and what it refers to.
pub(crate) fn name_at(
    workspace: &Workspace,
    file: FileId,
    offset: usize,
) -> Option<(Site, Target)> {
    reference_at(workspace, file, offset).map(|(site, reference)| (site, reference.target))
}

/// A hole in a text counts as the variable that it stands for.
pub(crate) fn reference_at(
    workspace: &Workspace,
    file: FileId,
    offset: usize,
) -> Option<(Site, Reference)> {
    let site = workspace.site_at(file, offset)?;
    let site = hole_at(workspace, file, offset).map_or(site, |(_, binding)| binding);
    let mut all = references(workspace, &site).into_iter();
    let reference =
        all.rfind(|Reference { span, .. }| span.touches(site.span.start) && span.start < span.end)?;
    Some((site.at(reference.span), reference))
}

/// The notation that `file` sees for the symbol under `key`.
pub(crate) fn notation_of<'w>(
    workspace: &'w Workspace,
    file: FileId,
    key: &Key,
) -> Option<&'w Entry> {
    let entries = workspace.resolve(file, &(Namespace::Notation, key.1.clone()));
    entries.first().filter(|_| key.0 == Namespace::Term)
}

pub fn definitions(workspace: &Workspace, file: FileId, offset: usize) -> Vec<Occurrence> {
    let found = |file, span| Occurrence { file, span, is_definition: true };
    let here = reference_at(workspace, file, offset);
    let is_sign = here.as_ref().is_some_and(|(_, reference)| reference.is_sign);
    let sites = match here.map(|(site, reference)| (site, reference.target)) {
        Some((_, Target::Global(home, key))) => match notation_of(workspace, file, &key) {
            Some(notation) if is_sign => vec![notation.site.clone()],
            _ => workspace.entries(home, &key).iter().map(|entry| entry.site.clone()).collect(),
        },
        Some((site, Target::Local(binding))) => vec![site.at(binding)],
        Some((_, Target::Import(imported))) => return vec![found(imported, Span::default())],
        Some((_, Target::Builtin(_))) | None => Vec::new(),
    };
    sites.iter().filter_map(|site| Some(found(site.file, workspace.locate(site)?))).collect()
}

/// Every place that has the name at `offset` with the same meaning, its definitions included.
pub fn occurrences(workspace: &Workspace, file: FileId, offset: usize) -> Vec<Occurrence> {
    let Some((site, target)) = name_at(workspace, file, offset) else { return Vec::new() };
    let definitions: std::collections::HashSet<_> = definitions(workspace, file, offset)
        .into_iter()
        .map(|found| (found.file, found.span))
        .collect();
    let occurrence = |(file, span)| Occurrence {
        file,
        span,
        is_definition: definitions.contains(&(file, span)),
    };
    uses(workspace, &site, &target, true).into_iter().map(occurrence).collect()
}

/// Every place that refers to `target`, which is named at `site`, in order.
pub(crate) fn uses(
    workspace: &Workspace,
    site: &Site,
    target: &Target,
    with_signs: bool,
) -> Vec<(FileId, Span)> {
    let mentions = match target {
        Target::Global(_, key) => workspace.mentions(key),
        Target::Builtin(builtin) => workspace.mentions(&(Namespace::Term, builtin.name().into())),
        Target::Local(_) | Target::Import(_) => vec![site.clone()],
    };
    let mut all = Vec::new();
    for site in mentions {
        let own = references(workspace, &site).into_iter().filter(|each| {
            each.target == *target
                && each.span.start < each.span.end
                && (with_signs || !each.is_sign)
        });
        all.extend(
            own.filter_map(|each| Some((site.file, workspace.locate(&site.at(each.span))?))),
        );
    }
    if let Target::Local(_) = target {
        let holes = holes_for(workspace, site).into_iter();
        all.extend(holes.filter_map(|hole| Some((hole.file, workspace.locate(&hole)?))));
    }
    all.sort();
    all
}

/// Where the name at `offset` is written, which for a hole is not at `site`.
pub(crate) fn span_of(
    workspace: &Workspace,
    file: FileId,
    offset: usize,
    site: Site,
) -> Option<Span> {
    workspace.locate(&hole_at(workspace, file, offset).map_or(site, |(hole, _)| hole))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::fixture;

    fn places(source: &str, find: fn(&Workspace, FileId, usize) -> Vec<Occurrence>) -> Vec<String> {
        let fixture = fixture(source);
        let describe = |found: Occurrence| {
            let line = fixture.workspace.document(found.file).rope().byte_to_line(found.span.start);
            format!(
                "{} {line} {}",
                fixture.workspace.source(found.file),
                fixture.text(found.file, found.span)
            )
        };
        find(&fixture.workspace, fixture.file, fixture.cursor.start)
            .into_iter()
            .map(describe)
            .collect()
    }

    #[test]
    fn a_definition_is_found_in_an_import_the_prelude_or_the_same_declaration() {
        assert_eq!(places("strategy s = try(A‸dd) <*>", definitions), ["/rules.strat 1 Add"]);
        assert_eq!(places("strategy s = ‸option(Add)", definitions), ["prelude 3 option"]);
        assert_eq!(places("strategy s(Add) =\n Add‸", definitions), ["/main.strat 1 Add"]);
    }

    #[test]
    fn a_sign_leads_to_its_notation_and_counts_as_a_use() {
        let source = "symbol join(a, b)\nnotation join(a, b): a \"∪\" b | a \"join\" b\nrule R: `x ‸∪ y` => x";
        assert_eq!(places(source, definitions), ["/main.strat 2 join"]);
        assert_eq!(
            places(source, occurrences),
            ["/main.strat 1 join", "/main.strat 2 join", "/main.strat 3 ∪"]
        );
    }

    #[test]
    fn a_shadowed_name_is_no_occurrence() {
        let source = "strategy s = ‸Add\nstrategy t(Add) = Add\ntext Add = \"x\"";
        assert_eq!(
            places(source, occurrences),
            ["/main.strat 1 Add", "/main.strat 3 Add", "/rules.strat 1 Add"]
        );
    }
}
