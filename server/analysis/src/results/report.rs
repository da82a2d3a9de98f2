//! The diagnostics of a file, put together from all that is known.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use strat_syntax::Span;

use super::Results;
use crate::check::{stray_byte, unused_rule};
use crate::lints::ineffective_shadow;
use crate::names::{Dependency, keys};
use crate::site::{Id, files_of, within};
use crate::{Diagnostic, Entry, FileId, Index, Kind, Namespace, Site};

/// A binary file would otherwise have a warning for most of its bytes.
const MOST_STRAY_BYTES: usize = 20;

impl Results {
    /// Whether no declaration in the backlog bears on the diagnostics of `file`.
    pub(crate) fn is_settled(&self, index: &Index, file: FileId) -> bool {
        // An importer may be the only one to use a rule, or to use a function as a condition.
        let waits_for_importer = || {
            let mut busy = files_of(self.backlog.unresolved()).peekable();
            busy.peek().is_some()
                && (self.unused_rules(index, file).next().is_some()
                    || self.builders.range(within(file)).next().is_some()
                    || self.unused_shadows(index, file).next().is_some())
                && index.seen_from(busy).contains(&file)
        };
        !self.backlog.has_some_of(file)
            && !self.backlog.hides_from(index, file)
            && !waits_for_importer()
    }

    pub(crate) fn diagnostics(&self, index: &Index, file: FileId) -> Vec<Diagnostic> {
        let strays = index.stray_bytes(file).iter().take(MOST_STRAY_BYTES);
        let mut all: Vec<_> = strays.copied().map(stray_byte).collect();
        let mut add = |site: &Site, found| all.extend(placed(index, site, found));
        for site in index.sites_of(self.noisy.range(within(file)).copied()) {
            self.checked[&site.id()].diagnostics.iter().for_each(|each| add(&site, each.clone()));
        }
        for site in index.sites_of(self.builders.range(within(file)).copied()) {
            let fault = self.checked[&site.id()].conditions.fault.as_deref();
            if let Some(fault) = fault.filter(|_| self.is_condition(index, site.id())) {
                add(&site, fault.clone());
            }
        }
        self.trials.findings_in(file).for_each(|(site, found)| add(site, found.clone()));
        let shadows: Vec<_> = (self.unused_shadows(index, file))
            .filter_map(|(own, hidden)| {
                Some((&own.site, ineffective_shadow::report(index, own, hidden)?))
            })
            .collect();
        let unused =
            self.unused_rules(index, file).filter(|&site| shadows.iter().all(|it| it.0 != site));
        unused.for_each(|site| add(site, unused_rule(site)));
        shadows.into_iter().for_each(|(site, found)| add(site, found));
        all.sort_by(|left, right| {
            (left.span, left.code, &left.message).cmp(&(right.span, right.code, &right.message))
        });
        // Several exercises can find the same fault in one rule.
        all.dedup_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
        all
    }

    /// A file without strategies is a library of rules, and has none.
    fn unused_rules<'i>(&self, index: &'i Index, file: FileId) -> impl Iterator<Item = &'i Site> {
        let rules = self.unused.range((file, SmolStr::default())..);
        let has_strategies = index.file(file).strategies > 0;
        rules.take_while(move |rule| rule.0 == file && has_strategies).filter_map(move |rule| {
            let entry = index.entries(file, &(Namespace::Strategy, rule.1.clone())).first()?;
            matches!(entry.kind, Kind::Rule(_)).then_some(&entry.site)
        })
    }

    /// Each declaration that only its own clauses and texts name, and the imported one that it hides.
    fn unused_shadows<'i>(
        &self,
        index: &'i Index,
        file: FileId,
    ) -> impl Iterator<Item = (&'i Entry, &'i Entry)> {
        self.shadows.range(within(file)).filter_map(move |&id| {
            let (key, own, hidden) = ineffective_shadow::shadowed(index, &index.site_of(id)?)?;
            let is_use = |site: Site| {
                index.resolve(site.file, &key).first().is_some_and(|it| std::ptr::eq(it, own))
                    && site.declaration.item.texts().is_empty()
                    && !(site.file == file
                        && keys(&site.declaration).any(|declared| declared == key))
            };
            let mut readers =
                self.readers.get(&Dependency::Name(key.clone())).into_iter().flatten();
            (!readers.any(|&id| index.site_of(id).is_some_and(is_use))).then_some((own, hidden))
        })
    }

    /// Whether the function that has this clause serves as a condition, directly or not.
    fn is_condition(&self, index: &Index, clause: Id) -> bool {
        let function = |id: Id| Some((id.0, keys(&index.site_of(id)?.declaration).next()?.1));
        let (mut pending, mut seen) = (Vec::from_iter(function(clause)), FxHashSet::default());
        while let Some(next) = pending.pop() {
            for &asker in self.askers.get(&next).into_iter().flatten() {
                if self.checked[&asker].conditions.used.contains(&next) {
                    return true;
                }
                pending.extend(function(asker).filter(|outer| seen.insert(outer.clone())));
            }
        }
        false
    }
}

/// Makes the spans of a diagnostic about `site` count from the start of their files.
fn placed(index: &Index, site: &Site, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
    let place = |span: Span| index.locate(&site.at(span));
    diagnostic.span = place(diagnostic.span)?;
    diagnostic.related.retain_mut(|related| {
        let span = related.site.take().and_then(|site| index.locate(&site));
        span.map(|span| related.span = span).is_some()
    });
    for fix in &mut diagnostic.fixes {
        fix.edit.relocate(|span| place(span).unwrap_or(span));
    }
    Some(diagnostic)
}
