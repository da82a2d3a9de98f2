//! Checking declarations, each by itself.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use strat_engine::{Cancel, OneCore, Workers, gathered};
use strat_syntax::ast::{Item, RuleKind};
use strat_syntax::{StrayByte, excerpt};

use crate::flow::{self, Analysis, Size};
use crate::index::Depth;
use crate::lints::{self, Conditions};
use crate::lower::resolve;
use crate::names::Dependency;
use crate::{Code, Diagnostic, FileId, Index, Namespace, Site, Target, adapted};

/// It goes round in a box, as the lists and tables of a large file would take much more memory otherwise.
pub(crate) struct Checked {
    pub diagnostics: Box<[Diagnostic]>,
    pub dependencies: Box<[Dependency]>,
    pub conditions: Conditions,
    pub used_rules: Box<[(FileId, SmolStr)]>,
    /// It hides an imported declaration.
    pub is_shadow: bool,
    /// The least change, behind a name that it reads, that can make this wrong.
    pub outdated_by: Depth,
    /// Its strategy was too large to be analysed in this pass.
    pub is_partial: bool,
}

/// Fewer are not worth starting threads for.
const MANY: usize = 64;
/// Fewer large strategies are not worth screening.
const SEVERAL: usize = 4;

/// A result for each, in order. Once it is cancelled it gives nothing.
#[expect(clippy::vec_box, reason = "each goes on in its box")]
pub(crate) fn check_all(index: &Index, sites: &[Site], cancel: &Cancel) -> Vec<Box<Checked>> {
    let workers: &dyn Workers = &*index.workers;
    let pass = |sites: &[Site], size, workers| {
        let each =
            |_, site: &Site| (!cancel.is_cancelled()).then(|| check_up_to(index, site, size));
        gathered(workers, sites, each).into_iter().collect::<Option<Vec<_>>>()
    };
    let all = || {
        let few_or_many = if sites.len() < MANY { &OneCore } else { workers };
        let mut all = pass(sites, Size::Small, few_or_many)?;
        let mut large: Vec<_> =
            sites.iter().zip(&mut all).filter(|(_, checked)| checked.is_partial).collect();
        let sites_of = |large: &[(&'_ Site, _)]| {
            large.iter().map(|&(site, _)| site.clone()).collect::<Vec<_>>()
        };
        if large.len() >= SEVERAL {
            let cleared = flow::screen(index, &sites_of(&large));
            large.retain_mut(|(site, checked)| {
                checked.is_partial = !cleared.contains(&site.declaration.id);
                checked.is_partial
            });
        }
        let whole = pass(&sites_of(&large), Size::Any, workers)?;
        large.into_iter().zip(whole).for_each(|((_, partial), whole)| *partial = whole);
        Some(all)
    };
    all().unwrap_or_default()
}

pub(crate) fn check_up_to(index: &Index, site: &Site, size: Size) -> Box<Checked> {
    let (mut lowerer, root) = resolve(index, site);
    let conditions = lints::run(&mut lowerer, site);
    let report = std::mem::take(&mut lowerer.report);
    let mut diagnostics = report.diagnostics;
    let analysis = root.map(|root| match site.exercise().filter(|it| it.is_adapted()) {
        Some(exercise) => (size == Size::Any).then(|| Analysis {
            diagnostics: adapted::faults(index, site, exercise),
            outdated_by: Depth::Value,
        }),
        None => flow::analyse(lowerer, site, root, size),
    });
    let is_partial = matches!(analysis, Some(None));
    let looks_at = match analysis {
        Some(Some(Analysis { diagnostics: found, outdated_by })) => {
            diagnostics.extend(found);
            outdated_by
        }
        Some(None) => Depth::Value,
        None => Depth::Meaning,
    };
    // A message may quote what it looked at, or point there.
    let is_quiet = diagnostics.is_empty() && conditions.fault.is_none();
    let outdated_by = if is_quiet { looks_at } else { Depth::Spacing };
    let is_use = |target: Target| match (target, &site.declaration.item) {
        (_, Item::Rule(_) | Item::Text(_) | Item::Translation(_)) => None,
        (Target::Global(file, (Namespace::Strategy, name)), _) => Some((file, name)),
        _ => None,
    };
    let used_rules =
        report.references.into_iter().filter_map(|reference| is_use(reference.target)).collect();
    let dependencies =
        report.dependencies.into_iter().collect::<FxHashSet<_>>().into_iter().collect();
    Box::new(Checked {
        diagnostics: diagnostics.into(),
        dependencies,
        used_rules,
        is_shadow: lints::ineffective_shadow::shadowed(index, site).is_some(),
        conditions,
        outdated_by,
        is_partial,
    })
}

pub(crate) fn unused_rule(name: &Site) -> Diagnostic {
    let is_buggy =
        matches!(&name.declaration.item, Item::Rule(rule) if rule.kind == RuleKind::Buggy);
    let help = if is_buggy {
        "list it in the `buggy` field of an exercise"
    } else {
        "use it in a strategy, or list it in the `rules` field of an exercise"
    };
    Diagnostic::new(
        Code::UnusedRule,
        name.span,
        format!("the rule `{}` is never used", excerpt(name.text())),
    )
    .help(help)
}

/// Its span counts from the start of the file.
pub(crate) fn stray_byte(stray: StrayByte) -> Diagnostic {
    let StrayByte { byte, read_as, .. } = stray;
    let shown =
        if read_as.is_control() { read_as.escape_unicode().to_string() } else { read_as.into() };
    let message = format!("the byte {byte:#04X} is not UTF-8, as the rest of this file is");
    Diagnostic::new(Code::StrayByte, stray.span(), message)
        .note(format!("it is read as `{shown}`, which it is in Windows-1252"))
        .help("type the character again, and save the file as UTF-8")
}
