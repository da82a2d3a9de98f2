//! Checking one declaration.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use strat_syntax::ast::{Item, RuleKind};
use strat_syntax::{StrayByte, excerpt};

use crate::lints::{self, Conditions};
use crate::lower::resolve;
use crate::names::Dependency;
use crate::{Code, Diagnostic, FileId, Index, Namespace, Site, Target, flow};

pub(crate) struct Checked {
    pub diagnostics: Vec<Diagnostic>,
    pub dependencies: Box<[Dependency]>,
    pub conditions: Conditions,
    pub used_rules: Box<[(FileId, SmolStr)]>,
}

pub(crate) fn check(index: &Index, site: &Site) -> Checked {
    let (mut lowerer, root) = resolve(index, site);
    let conditions = lints::run(&mut lowerer, site);
    let report = std::mem::take(&mut lowerer.report);
    let mut diagnostics = report.diagnostics;
    if let Some(root) = root {
        diagnostics.extend(flow::analyse(lowerer, site, root));
    }
    let is_use = |target: Target| match (target, &site.declaration.item) {
        (_, Item::Rule(_) | Item::Text(_)) => None,
        (Target::Global(file, (Namespace::Strategy, name)), _) => Some((file, name)),
        _ => None,
    };
    let used_rules =
        report.references.into_iter().filter_map(|reference| is_use(reference.target)).collect();
    let dependencies =
        report.dependencies.into_iter().collect::<FxHashSet<_>>().into_iter().collect();
    Checked { diagnostics, dependencies, used_rules, conditions }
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
