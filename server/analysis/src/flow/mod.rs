//! The three analyses of a strategy: left recursion, left factors and unreachable labels.
//!
//! They run on the compiled graph, so they see through names, parameters and imports. A fault is
//! reported once, at the declaration that causes it.

mod abstract_run;
mod as_many;
mod contested;
mod effects;
mod factor_out;
mod firsts;
mod idle;
mod knowledge;
mod left_factor;
mod left_recursion;
mod levels;
mod lowered;
mod path;
mod rewrite;
mod screen;
mod subject;
mod unreachable_label;
mod way;
mod witness;

use rustc_hash::FxHashSet;
use strat_engine::{Form, FormId, Graph, Rule, TooLarge};
use strat_syntax::ast::{Item, RuleKind};

use crate::index::{Depth, PRELUDE};
use crate::lower::{Lowerer, resolve};
use crate::{Code, Diagnostic, Index, Kind, Site};
use lowered::{Lowered, Root};
pub(crate) use screen::screen;
use subject::{MOST_NODES, MOST_STRATEGIES, Subject};

/// How large a strategy is analysed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Size {
    Nothing,
    Small,
    Any,
}

pub(crate) struct Analysis {
    pub diagnostics: Vec<Diagnostic>,
    /// Only some strategies call for a look inside functions.
    pub outdated_by: Depth,
}

/// What is wrong with the strategy at `body`, which `lowerer` has just lowered from `site`. `None`
/// if it is larger than `size`.
pub(crate) fn analyse(
    mut lowerer: Lowerer,
    site: &Site,
    body: FormId,
    size: Size,
) -> Option<Analysis> {
    let nothing = Some(Analysis { diagnostics: Vec::new(), outdated_by: Depth::Meaning });
    let is_alias = matches!(&lowerer.strategies.forms[body.index()], Form::Call(_, arguments) if arguments.is_empty());
    if is_alias && matches!(site.declaration.item, Item::Exercise(_)) {
        return nothing;
    }
    let Some(root) = Root::of(&mut lowerer, site, body) else { return nothing };
    if size == Size::Nothing || size == Size::Small && !lowerer.uses_at_most(MOST_STRATEGIES) {
        return None;
    }
    let (lowered, is_broken) = Lowered::new(lowerer, site.file);
    Some(Analysis {
        diagnostics: if is_broken { Vec::new() } else { faults(&lowered, site, root, size)? },
        outdated_by: if lowered.has_functions { Depth::Value } else { Depth::Steps },
    })
}

fn faults(lowered: &Lowered, site: &Site, root: Root, size: Size) -> Option<Vec<Diagnostic>> {
    let root = root.form(lowered);
    let graph = match Graph::compile(&lowered.strategies, root) {
        Ok(graph) => graph,
        Err(error) if is_anothers_fault(lowered, site, &error) => return Some(Vec::new()),
        Err(error) => {
            let diagnostic =
                Diagnostic::new(Code::Limit, lowered.forms[root.index()].span, error.to_string());
            let help = "look for an argument that grows with each call, or a large `permute` or `replicate`";
            return Some(vec![diagnostic.help(help)]);
        }
    };
    if size == Size::Small && graph.ids().len() > MOST_NODES {
        return None;
    }
    Some(find(&Subject::new(lowered, graph, site.declaration.id)))
}

/// The faults at the `owned` forms, wherever those are written. Their spans are of no use.
pub(crate) fn faults_among(
    lowerer: Lowerer,
    site: &Site,
    root: FormId,
    owned: FxHashSet<FormId>,
) -> Vec<Diagnostic> {
    let (lowered, false) = Lowered::new(lowerer, site.file) else { return Vec::new() };
    let lowered = Lowered { library: vec![PRELUDE], ..lowered };
    let Ok(graph) = Graph::compile(&lowered.strategies, root) else { return Vec::new() };
    find(&Subject::new(&lowered, graph, site.declaration.id).owning(owned))
}

fn find(subject: &Subject) -> Vec<Diagnostic> {
    // The other two take for granted that every recursion gets somewhere.
    left_recursion::find(subject)
        .unwrap_or_else(|| [left_factor::find(subject), unreachable_label::find(subject)].concat())
}

/// Whether the strategy that was being unfolded is too large by itself, and so has its own report.
fn is_anothers_fault(lowered: &Lowered, site: &Site, error: &TooLarge) -> bool {
    let declaration = |form: &FormId| lowered.forms[form.index()].declaration.id;
    let is_authors = |form: &&FormId| !lowered.library.contains(&lowered.forms[form.index()].file);
    let Some(innermost) = error.unfolding.iter().find(is_authors).map(declaration) else {
        return false;
    };
    let probe = lowered.probes.iter().find(|probe| declaration(probe) == innermost);
    probe.is_some_and(|&probe| {
        innermost != site.declaration.id
            && Graph::compile(&lowered.strategies, probe).is_err_and(|alone| {
                alone.unfolding.iter().all(|form| declaration(form) != site.declaration.id)
            })
    })
}

/// A rule of the declaration's strategy that is minor or changes the environment.
pub(crate) fn rule_with_side_effects(index: &Index, site: &Site) -> Option<Site> {
    let (mut lowerer, Some(_)) = resolve(index, site) else { return None };
    lowerer.finish(|kind| matches!(kind, Kind::Rule(_) | Kind::Strategy));
    let has_effects = |rule: &Rule| rule.kind == RuleKind::Minor || rule.changes_environment();
    Some(lowerer.rules.swap_remove(lowerer.program.rules.iter().position(has_effects)?))
}

/// How a strategy can start.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Beginning {
    /// The major rules, and the parameters, that can come first.
    pub rules: Vec<String>,
    pub can_be_empty: bool,
}

/// `None` if the declaration has no strategy, or one that depends on a mistake.
pub fn beginning(index: &Index, site: &Site) -> Option<Beginning> {
    let (mut lowerer, body) = resolve(index, site);
    let root = Root::of(&mut lowerer, site, body?)?;
    let (lowered, false) = Lowered::new(lowerer, site.file) else { return None };
    let subject = Subject::new(
        &lowered,
        Graph::compile(&lowered.strategies, root.form(&lowered)).ok()?,
        site.declaration.id,
    );
    let summary = firsts::summaries(&subject).swap_remove(Graph::ROOT.index());
    let mut firsts: Vec<_> = summary.firsts.iter().collect();
    firsts.sort_by_key(|first| first.node);
    let rules = firsts
        .iter()
        .map(|first| lowered.program.rule(first.rule))
        .filter(|rule| rule.kind == RuleKind::Major);
    let rules: indexmap::IndexSet<_> = rules.map(|rule| rule.name.to_string()).collect();
    Some(Beginning { rules: rules.into_iter().collect(), can_be_empty: !summary.exits.is_empty() })
}
