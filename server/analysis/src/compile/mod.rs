//! From a name to something that runs.

mod stuck;
mod words;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use smol_str::SmolStr;
use strat_engine::{
    Budget, Builtin, Callee, Cancel, Exercise, Fields, Form, FormId, FunctionId, Graph, NodeId,
    Notation, Notations, RuleId, Tutor,
};
use strat_syntax::ast::{Expr, Item};
use strat_syntax::{excerpt, normalised, parse_term};

pub use stuck::Obstacle;
pub(crate) use words::given;
pub use words::{Glossary, Said, Subject, Words};

use crate::lower::Lowerer;
use crate::notation::{expanded, in_scope};
use crate::spelling::nearest;
use crate::{Entry, FileId, InScope, Index, Kind, Namespace, Site};

/// Why a name gives nothing to run, each with its message.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum CompileError {
    #[error("{0}")]
    Unknown(String),
    /// It depends on a declaration with an error.
    #[error("{0}")]
    Broken(String),
    #[error("{0}")]
    TooLarge(String),
}

/// An exercise with all that it depends on, and where that is written. It needs no workspace.
#[derive(Debug)]
pub struct Compiled {
    pub exercise: Exercise,
    /// The name in its declaration.
    pub site: Site,
    /// Of the file that it was asked for in.
    pub(crate) scope: Arc<InScope>,
    /// The symbols of its terms that are not `private`.
    pub public_symbols: Vec<SmolStr>,
    forms: Vec<Site>,
    rules: Vec<Site>,
    clauses: Vec<Vec<Site>>,
    pub(crate) generators: Vec<Site>,
    /// The built-in modules other than the exercise's own.
    pub(crate) library: Vec<FileId>,
    pub glossary: Glossary,
}

impl Compiled {
    /// Its own, and those of its strategies, rules and functions.
    pub(crate) fn declarations(&self) -> rustc_hash::FxHashSet<strat_syntax::DeclarationId> {
        let sites = self.forms.iter().chain(&self.rules).chain(self.clauses.iter().flatten());
        sites.chain([&self.site]).map(|site| site.declaration.id).collect()
    }

    /// The name in the rule's declaration.
    pub fn rule_site(&self, rule: RuleId) -> &Site {
        &self.rules[rule.index()]
    }

    /// A term of a reply as the file has to write it: between backticks, if it is in a notation.
    pub fn in_file(&self, term: &str) -> Option<String> {
        let mut tutor = Tutor::new(&self.exercise, Budget::default(), Cancel::default());
        let term = tutor.parse(term).ok()?;
        let [plain, own] = [&Notations::plain(), &self.scope.vocabulary.notations]
            .map(|table| tutor.print_with(term, table));
        let (plain, own) = (plain?, own?);
        parse_term(&plain).ok()?;
        Some(if own == plain { plain } else { format!("`{own}`") })
    }

    /// A term of the file as a request has to write it.
    pub fn for_request(&self, term: &Expr) -> Option<String> {
        let mut tutor = Tutor::new(&self.exercise, Budget::default(), Cancel::default());
        let term = tutor.read(&expanded(&self.scope.vocabulary, term)).ok()?;
        tutor.print(term, Notation::Text).ok()
    }

    /// Where a node is written or, if that is in the library, the call that leads there.
    pub fn node_site(&self, node: NodeId) -> &Site {
        let graph = &self.exercise.graph;
        let sites = std::iter::successors(Some(node), |&node| graph.caller(node))
            .map(|node| &self.forms[graph.origin(node).index()]);
        sites.into_iter().find(|site| !self.library.contains(&site.file)).unwrap_or(&self.site)
    }

    /// The label at a node, as the subject of a text.
    pub fn label(&self, node: NodeId) -> Option<(&str, Subject)> {
        let Exercise { graph, program, .. } = &self.exercise;
        let strat_engine::Node::Label(name, _) = graph[node] else { return None };
        Some((
            program.text(name),
            Subject::Label(self.forms[graph.origin(node).index()].file, name),
        ))
    }

    /// The name in a clause of a function.
    pub(crate) fn clause_site(&self, function: FunctionId, clause: usize) -> &Site {
        &self.clauses[function.index()][clause]
    }

    /// The labels of the strategy, from the left.
    pub fn labels(&self) -> IndexMap<&str, Subject> {
        let mut labels = IndexMap::new();
        for (name, subject) in self.exercise.graph.ids().filter_map(|node| self.label(node)) {
            labels.entry(name).or_insert(subject);
        }
        labels
    }
}

/// Compiles the exercise, strategy or rule that `name` means in `file`. The program also gets
/// `extra_rule`, if the file has such a rule. `ASSIGNMENT.EXERCISE` means the exercise as a task of it.
pub fn compile(
    index: &Index,
    file: FileId,
    name: &str,
    extra_rule: Option<&str>,
) -> Result<Compiled, CompileError> {
    let (is_task, name) = match name.split_once('.') {
        Some((assignment, exercise))
            if !index
                .entries(file, &(Namespace::Assignment, normalised(assignment)))
                .is_empty() =>
        {
            (true, normalised(exercise))
        }
        _ => (false, normalised(name)),
    };
    let entries = runnable(index, file, &name)?;
    let site = entries[0].site.clone();
    let mut lowerer = Lowerer::new(index, &site);
    let (root, fields) = match &site.declaration.item {
        Item::Exercise(exercise) => lowerer.exercise(exercise),
        _ => {
            let form = lowerer.use_of(entries, Vec::new());
            (lowerer.form(form, site.span), Fields::default())
        }
    };
    let extra =
        extra_rule.map(|rule| index.resolve(file, &(Namespace::Strategy, normalised(rule))));
    if let Some(entries @ [Entry { kind: Kind::Rule(_), .. }, ..]) = extra {
        lowerer.id(entries);
    }
    assemble(lowerer, (file, is_task), site, name, (root, fields))
}

/// Compiles the function that `name` means in `file`, in an exercise that does nothing.
pub fn compile_function(
    index: &Index,
    file: FileId,
    name: &str,
) -> Result<(Compiled, Callee), CompileError> {
    let name = normalised(name);
    let unknown = || CompileError::Unknown(format!("there is no function `{}`", excerpt(&name)));
    let entries = index.resolve(file, &(Namespace::Term, name.clone()));
    let site = entries
        .first()
        .map(|entry| entry.site.clone())
        .or_else(|| index.site_at(file, 0))
        .ok_or_else(unknown)?;
    let mut lowerer = Lowerer::new(index, &site);
    let callee = match entries {
        [Entry { kind: Kind::Function, .. }, ..] => {
            Callee::Function(FunctionId(lowerer.id(entries)))
        }
        _ => Callee::Builtin(
            Builtin::named(&name).filter(|_| entries.is_empty()).ok_or_else(unknown)?,
        ),
    };
    let root = lowerer.form(Form::Succeed, site.span);
    Ok((assemble(lowerer, (file, false), site, name, (root, Fields::default()))?, callee))
}

/// Lowers all that the declaration at `site` needs, for a request in `file`.
fn assemble(
    mut lowerer: Lowerer,
    (file, is_task): (FileId, bool),
    site: Site,
    name: SmolStr,
    (root, mut fields): (FormId, Fields),
) -> Result<Compiled, CompileError> {
    let index = lowerer.index;
    lowerer.finish(|_| true);
    // Its terms may have the symbols of each file that it comes from, and of the one that asks for it.
    let lineage: IndexSet<_> = index.lineage(&site).iter().map(|each| each.file).collect();
    let is_apart = is_task && can_do_without(&lowerer, &lineage, file);
    let homes: IndexSet<_> =
        lineage.iter().copied().filter(|&home| !is_apart || home != file).collect();
    let reader = homes.last().copied().filter(|_| is_apart).unwrap_or(file);
    let scopes: IndexMap<_, _> =
        homes.iter().chain([&reader]).map(|&viewer| (viewer, in_scope(index, viewer))).collect();
    for (&viewer, scope) in &scopes {
        for name in
            scope.vocabulary.symbols().iter().filter(|symbol| *symbol.1 == 2).map(|symbol| symbol.0)
        {
            index
                .resolve(viewer, &(Namespace::Term, name.clone()))
                .iter()
                .for_each(|entry| lowerer.adopt_law(entry));
        }
    }
    let in_scopes = || scopes.values().find_map(|scope| scope.broken.as_ref());
    if let Some((cause, message)) = lowerer.broken.as_ref().or_else(in_scopes) {
        let line = index
            .locate(cause)
            .map_or(0, |span| index.document(cause.file).rope().byte_to_line(span.start))
            + 1;
        let file = index.source(cause.file).file_name();
        let message = format!("`{name}` cannot run, because of line {line} of {file}: {message}");
        return Err(CompileError::Broken(message));
    }
    let glossary = Glossary::new(&mut lowerer, file, &site, &fields);
    let Lowerer { mut program, strategies, forms, rules, functions, generators, .. } = lowerer;
    let clause = |entry: &Entry| (entry.kind == Kind::Function).then(|| entry.site.clone());
    let clauses =
        functions.iter().map(|entries| entries.iter().filter_map(clause).collect()).collect();
    let graph = Graph::compile(&strategies, root)
        .map_err(|error| CompileError::TooLarge(format!("`{name}`: {error}")))?;

    let files: IndexSet<_> = lineage.iter().flat_map(|&home| index.import_order(home)).collect();
    let mut declared: Vec<_> =
        (0..rules.len() as u32).map(RuleId).filter(|&rule| program.origin(rule) == rule).collect();
    declared.sort_by_key(|rule| {
        let site = &rules[rule.index()];
        (files.get_index_of(&site.file).unwrap_or(usize::MAX), index.locate(site))
    });
    fields.order =
        fields.order.into_iter().chain(declared).collect::<IndexSet<_>>().into_iter().collect();

    for scope in scopes.values() {
        program
            .symbols
            .extend(scope.vocabulary.symbols().iter().map(|(name, count)| (name.clone(), *count)));
    }
    let public_symbols = |&home: &FileId| {
        let is_public = move |name: &&SmolStr| {
            let entries = index.resolve(home, &(Namespace::Term, (*name).clone()));
            entries.first().is_some_and(|entry| !entry.site.declaration.is_private)
        };
        scopes[&home].vocabulary.symbols().keys().filter(is_public).cloned()
    };
    let public_symbols = IndexSet::<_>::from_iter(homes.iter().flat_map(public_symbols));
    let others = homes.iter().rev().map(|home| &scopes[home].vocabulary);
    let notations = scopes[&reader].vocabulary.joined_with(others, &program.symbols);
    let library = index.library_without(site.file);
    Ok(Compiled {
        exercise: Exercise::new(name, program, graph, fields).with_notations(notations),
        scope: in_scope(index, file),
        public_symbols: public_symbols.into_iter().collect(),
        generators,
        site,
        forms,
        rules,
        clauses,
        library,
        glossary,
    })
}

/// Whether an exercise needs none of the symbols that only `file` sees. A file of assignments imports many
/// subjects, and the `'` of sets must not take that of a derivative.
fn can_do_without(lowerer: &Lowerer, lineage: &IndexSet<FileId>, file: FileId) -> bool {
    let index = lowerer.index;
    let others = lineage.iter().filter(|&&home| home != file).map(|&home| in_scope(index, home));
    let (others, own) = (Vec::from_iter(others), in_scope(index, file));
    let sees = |scope: &InScope, name: &SmolStr| scope.vocabulary.symbols().contains_key(name);
    let mut needed = lowerer.program.symbols.keys().filter(|name| sees(&own, name));
    let mut declarations = index.document(file).declarations().iter();
    let has_signs = declarations.any(|it| matches!(it.item, Item::Symbols(_) | Item::Notation(_)));
    !lineage.contains(&file)
        || !others.is_empty()
            && !has_signs
            && needed.all(|name| others.iter().any(|it| sees(it, name)))
}

fn runnable<'i>(
    index: &'i Index,
    file: FileId,
    name: &SmolStr,
) -> Result<&'i [Entry], CompileError> {
    let message = match index.resolve(file, &(Namespace::Strategy, name.clone())) {
        entries @ [Entry { parameters: 0, .. }, ..] => return Ok(entries),
        [_, ..] => format!("`{name}` has parameters, so it cannot run by itself"),
        [] => {
            let near = nearest(name, index.alike(file, Namespace::Strategy, name).into_iter());
            let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
            format!("there is no exercise or strategy `{}`{hint}", excerpt(name))
        }
    };
    Err(CompileError::Unknown(message))
}
