//! Who uses a name, and what that uses in turn.

use std::collections::BTreeMap;

use strat_analysis::{FileId, Key, Kind, Site, Target, Workspace, declared, references};
use strat_syntax::Span;

use crate::navigation::{name_at, uses};

/// A rule, a strategy, an exercise, a function or a generator.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Callable {
    pub file: FileId,
    pub name: String,
    pub kind: Kind,
    pub name_span: Span,
    /// Of a function, the first clause.
    pub span: Span,
}

/// The other end of some calls, and where those are written in the caller's file.
pub type Calls = Vec<(Callable, Vec<Span>)>;

fn callable(workspace: &Workspace, file: FileId, key: &Key) -> Option<Callable> {
    let entry = workspace.entries(file, key).first()?;
    let span = workspace.locate(&entry.site.at(entry.site.declaration.code()))?;
    let (name, kind, name_span) = (key.1.to_string(), entry.kind, workspace.locate(&entry.site)?);
    let can_call = !matches!(kind, Kind::Symbol | Kind::Label | Kind::Text | Kind::Notation);
    can_call.then_some(Callable { file, name, kind, name_span, span })
}

/// The name that the declaration at `site` is known by, and where it has that.
fn own_name(site: &Site) -> Option<(Key, Span)> {
    let names = declared(&site.declaration.item);
    names.first().map(|(name, kind, _)| ((kind.namespace(), name.text.clone()), name.span))
}

fn grouped(workspace: &Workspace, calls: impl Iterator<Item = (FileId, Key, Span)>) -> Calls {
    let mut groups = BTreeMap::new();
    for (other, span) in
        calls.filter_map(|(file, key, span)| Some((callable(workspace, file, &key)?, span)))
    {
        groups.entry((other.file, other.span)).or_insert((other, Vec::new())).1.push(span);
    }
    groups.into_values().collect()
}

pub fn callable_at(workspace: &Workspace, file: FileId, offset: usize) -> Option<Callable> {
    let (_, Target::Global(home, key)) = name_at(workspace, file, offset)? else { return None };
    callable(workspace, home, &key)
}

/// Of the name at `offset`. Samples, attempts and texts are no callers.
pub fn incoming_calls(workspace: &Workspace, file: FileId, offset: usize) -> Calls {
    let Some((site, target)) = name_at(workspace, file, offset) else { return Vec::new() };
    let call = |(file, span): (FileId, Span)| {
        let site = workspace.site_at(file, span.start)?;
        let (key, name) = own_name(&site)?;
        (name.start != site.span.start).then_some((file, key, span))
    };
    grouped(workspace, uses(workspace, &site, &target, true).into_iter().filter_map(call))
}

pub fn outgoing_calls(workspace: &Workspace, file: FileId, offset: usize) -> Calls {
    let Some((_, Target::Global(home, key))) = name_at(workspace, file, offset) else {
        return Vec::new();
    };
    let calls = workspace.entries(home, &key).iter().flat_map(|entry| {
        references(workspace, &entry.site).into_iter().filter_map(|reference| {
            match reference.target {
                Target::Global(file, key) if reference.span != entry.site.span => {
                    Some((file, key, workspace.locate(&entry.site.at(reference.span))?))
                }
                _ => None,
            }
        })
    });
    grouped(workspace, calls)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::fixture;

    #[test]
    fn calls_are_grouped_by_the_name_at_their_other_end() {
        let fixture = fixture(
            "fn ‸f(0) = twice(1)\nfn f(root(n, 2)) = f(twice(n))\nrule R: a => f(a) if f(a) > 0\nsample f: 0\nstrategy s(f) = f",
        );
        let shown = |calls: Calls| {
            Vec::from_iter(
                calls.into_iter().map(|(other, spans)| format!("{} {}", other.name, spans.len())),
            )
        };
        let (workspace, file, offset) = (&fixture.workspace, fixture.file, fixture.cursor.start);
        assert_eq!(callable_at(workspace, file, offset).unwrap().name_span.start, offset);
        assert_eq!(shown(incoming_calls(workspace, file, offset)), ["f 1", "R 2"]);
        assert_eq!(shown(outgoing_calls(workspace, file, offset)), ["f 1", "twice 2"]);
    }
}
