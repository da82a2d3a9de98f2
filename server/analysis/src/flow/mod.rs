//! The three analyses of a strategy: left recursion, left factors and unreachable labels.
//!
//! They run on the compiled graph, so they see through names, parameters and imports. A fault is
//! reported once, at the declaration that causes it.

mod abstract_run;
mod as_many;
mod effects;
mod factor_out;
mod firsts;
mod idle;
mod knowledge;
mod left_factor;
mod left_recursion;
mod path;
mod rewrite;
mod subject;
mod unreachable_label;
mod witness;

use strat_engine::{DefinitionId, Form, FormId, Graph, Guard, Pattern, Program, Rule, TooLarge};
use strat_syntax::ast::{Item, RuleKind};

use crate::lower::{Lowerer, resolve};
use crate::{Code, Diagnostic, Index, Kind, Namespace, Site};
use effects::Effects;
use subject::{Lowered, Subject};

/// What is wrong with the strategy at `root`, which `lowerer` has just lowered from `site`.
pub(crate) fn analyse(lowerer: Lowerer, site: &Site, root: FormId) -> Vec<Diagnostic> {
    let is_alias = matches!(&lowerer.strategies.forms[root.index()], Form::Call(_, arguments) if arguments.is_empty());
    if is_alias && matches!(site.declaration.item, Item::Exercise(_)) {
        return Vec::new();
    }
    let Some((lowered, root)) = complete(lowerer, site, root) else { return Vec::new() };
    let graph = match Graph::compile(&lowered.strategies, root) {
        Ok(graph) => graph,
        Err(error) if is_anothers_fault(&lowered, site, &error) => return Vec::new(),
        Err(error) => {
            let diagnostic =
                Diagnostic::new(Code::Limit, lowered.forms[root.index()].span, error.to_string());
            return vec![diagnostic.help("look for an argument that grows with each call, or a large `permute` or `replicate`")];
        }
    };
    let subject = Subject::new(&lowered, graph, site.declaration.id);
    // The other two take for granted that every recursion gets somewhere.
    left_recursion::find(&subject).unwrap_or_else(|| {
        [left_factor::find(&subject), unreachable_label::find(&subject)].concat()
    })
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

/// Lowers the rules and strategies that the subject uses. `None` if one of them has an error.
fn complete(mut lowerer: Lowerer, site: &Site, root: FormId) -> Option<(Lowered, FormId)> {
    let mut own = None;
    if let Item::Strategy(definition) = &site.declaration.item {
        let entries = lowerer.peek(Namespace::Strategy, &definition.name);
        entries.first().filter(|entry| entry.site.declaration.id == site.declaration.id)?;
        lowerer.define(entries, root);
        own = Some(lowerer.id(entries) as usize);
    }
    lowerer.finish(|kind| matches!(kind, Kind::Rule(_) | Kind::Strategy));
    // Functions are most of a library, and matter only with a check, a minor rule or a rule for any term.
    let Program { rules, queries, .. } = &lowerer.program;
    let mut patterns = rules.iter().flat_map(|rule| &rule.cases).flat_map(|case| &case.patterns);
    if !queries.is_empty()
        || patterns.any(|pattern| matches!(pattern, Pattern::Any | Pattern::Bind(_)))
        || rules.iter().any(|rule| rule.kind == RuleKind::Minor)
    {
        lowerer.finish(|kind| kind == Kind::Function);
    }
    if lowerer.broken.is_some() {
        return None;
    }
    let written = lowerer.forms.len();
    let mut probes = Vec::new();
    for (index, entry) in lowerer.definitions.clone().into_iter().enumerate() {
        let Item::Strategy(definition) = &entry.site.declaration.item else { continue };
        let arguments = definition
            .parameters
            .iter()
            .map(|name| lowerer.opaque_rule(entry.site.at(name.span)))
            .collect();
        lowerer.forms.push(entry.site.clone());
        probes.push(lowerer.strategies.add(Form::Call(DefinitionId(index as u32), arguments)));
    }
    let root = own.map_or(root, |index| probes[index]);
    let Lowerer { index, program, strategies, forms, .. } = lowerer;
    let library =
        index.files().filter(|&file| file != site.file && index.is_builtin(file)).collect();
    let (effects, has_cleanup) = (Effects::of(&program), index.file(site.file).cleanups > 0);
    Some((
        Lowered { program, effects, strategies, forms, written, probes, library, has_cleanup },
        root,
    ))
}

/// A rule of the declaration's strategy that is minor or changes the environment.
pub(crate) fn rule_with_side_effects(index: &Index, site: &Site) -> Option<Site> {
    site.declaration.item.strategy()?;
    let mut lowerer = resolve(index, site).0;
    lowerer.finish(|kind| matches!(kind, Kind::Rule(_) | Kind::Strategy));
    let has_effects = |rule: &Rule| {
        let mut guards = rule.cases.iter().flat_map(|case| &case.guards);
        rule.kind == RuleKind::Minor
            || guards.any(|guard| matches!(guard, Guard::Set(..) | Guard::Unset(_)))
    };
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
    let (lowerer, root) = resolve(index, site);
    let (lowered, root) = complete(lowerer, site, root?)?;
    let subject = Subject::new(
        &lowered,
        Graph::compile(&lowered.strategies, root).ok()?,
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
