//! The refactorings of a part of a strategy.

use strat_analysis::{EditPart, FileId, Namespace, Site, Target, Workspace, references};
use strat_syntax::Span;
use strat_syntax::ast::{Combinator, Strategy, StrategyKind};

use crate::edit::{Draft, after_declaration, in_line_ends, linked_files};
use crate::signature::takes_terms;

/// A part of a strategy, or a run of neighbours in a chain.
pub(crate) struct Part<'w> {
    workspace: &'w Workspace,
    site: Site,
    /// Where its declaration starts in the file.
    offset: usize,
}

impl<'w> Part<'w> {
    /// The smallest that covers the selection.
    pub(crate) fn at(workspace: &'w Workspace, file: FileId, selection: Span) -> Option<Self> {
        let cursor = workspace
            .site_at(file, selection.start)
            .filter(|site| site.declaration.errors.is_empty())?;
        let offset = selection.start - cursor.span.start;
        let selected = cursor.declaration.text.get(cursor.span.start..selection.end - offset)?;
        let start = cursor.span.start + selected.len() - selected.trim_start().len();
        let span = covering(
            cursor.declaration.item.strategy()?,
            Span::new(start, start + selected.trim().len()),
            |name| takes_terms(workspace, file, name),
        )?;
        Some(Self { workspace, site: cursor.at(span), offset })
    }

    pub(crate) fn extracted(&self) -> Draft {
        let Self { workspace, site, offset } = self;
        let is_inside = |span: Span| site.span.to(span) == site.span;
        let outer = |reference: strat_analysis::Reference| match reference.target {
            Target::Local(binding) if is_inside(reference.span) && !is_inside(binding) => {
                Some(binding)
            }
            _ => None,
        };
        let mut bindings: Vec<_> =
            references(workspace, site).into_iter().filter_map(outer).collect();
        bindings.sort();
        bindings.dedup();
        let mut call = vec![EditPart::Text(self.fresh("extracted"))];
        for (index, binding) in bindings.iter().enumerate() {
            call.extend([
                if index == 0 { "(" } else { ", " }.into(),
                EditPart::Kept(binding.shifted(*offset)),
            ]);
        }
        call.extend((!bindings.is_empty()).then(|| ")".into()));
        let heading = in_line_ends(workspace, site.file, "\n\nstrategy ");
        let definition = [&[heading][..], &call, &[" = ".into(), self.kept()]].concat();
        let end = after_declaration(workspace, site.file, offset + site.span.start);
        self.replaced(call).insert(site.file, end, definition)
    }

    pub(crate) fn labelled(&self) -> Draft {
        self.replaced(vec![
            EditPart::Text(format!("label {} (", self.fresh("phase"))),
            self.kept(),
            ")".into(),
        ])
    }

    fn kept(&self) -> EditPart {
        EditPart::Kept(self.site.span.shifted(self.offset))
    }

    fn replaced(&self, pieces: Vec<EditPart>) -> Draft {
        Draft::default().replace(self.site.file, self.site.span.shifted(self.offset), pieces)
    }

    /// A name that no file around this one declares or asks for.
    fn fresh(&self, stem: &str) -> String {
        let files = linked_files(self.workspace, self.site.file);
        let is_taken = |name: &String| {
            let keys = [Namespace::Strategy, Namespace::Label, Namespace::Text]
                .map(|space| (space, name.into()));
            let mut sites = keys.iter().flat_map(|key| self.workspace.mentions(key));
            self.site.declaration.text.contains(name)
                || sites.any(|site| files.contains(&site.file))
        };
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        [stem.to_owned()]
            .into_iter()
            .chain(numbered)
            .find(|name| !is_taken(name))
            .unwrap_or_default()
    }
}

fn covering(root: &Strategy, selection: Span, takes_terms: impl Fn(&str) -> bool) -> Option<Span> {
    let around = || root.walk().filter(|part| part.span.to(selection) == part.span);
    let calls_rule = |part: &&Strategy| matches!(&part.kind, StrategyKind::Reference(name, _) if takes_terms(&name.text));
    let smallest = around().find(calls_rule).or_else(|| around().last())?;
    let touched = smallest
        .parts()
        .iter()
        .map(|part| part.span)
        .filter(|part| part.start < selection.end && selection.start < part.end);
    // Brackets in an interleaving decide which side a minor rule goes with.
    let regroups = matches!(smallest.kind, StrategyKind::Chain(combinator, _) if combinator != Combinator::Interleave);
    Some(touched.reduce(Span::to).filter(|_| regroups).unwrap_or(smallest.span))
}
