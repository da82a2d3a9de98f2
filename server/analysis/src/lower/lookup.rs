//! Looking names up, and the messages for those that are unknown or of the wrong kind.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use strat_engine::Builtin;
use strat_syntax::ast::{Name, Quoted};
use strat_syntax::{Keyword, Role, Span, excerpt, quoted};

use super::Lowerer;
use crate::names::Dependency;
use crate::spelling::nearest;
use crate::{
    Code, Diagnostic, Edit, Entry, FileId, Key, Namespace, STANDARD, Target, counted, exports,
};

/// Each name of the standard library, with its modules.
static LIBRARY_NAMES: LazyLock<FxHashMap<Key, Vec<&str>>> = LazyLock::new(|| {
    let mut names = FxHashMap::<_, Vec<_>>::default();
    for (module, document) in STANDARD.iter() {
        exports(document).for_each(|export| names.entry(export.key()).or_default().push(*module));
    }
    names
});

impl<'w> Lowerer<'w> {
    /// What a name means here, without making it a use.
    pub(crate) fn peek(&mut self, namespace: Namespace, name: &Name) -> &'w [Entry] {
        let key = (namespace, name.text.clone());
        let entries = self.index.resolve(self.here.file, &key);
        self.depend(Dependency::Name(key));
        entries
    }

    pub(crate) fn lookup(&mut self, namespace: Namespace, name: &Name) -> Option<&'w [Entry]> {
        let entries = self.peek(namespace, name);
        let (index, first) = (self.index, entries.first()?);
        let key = (namespace, name.text.clone());
        let viewer = self.here.file;
        let is_rival = |&file: &_| file != first.site.file && !index.is_builtin(file);
        let mut rivals = index
            .scope(self.here.file)
            .filter(is_rival)
            .flat_map(|file| index.entries_for(viewer, file, &key));
        if first.site.file != self.here.file
            && !matches!(first.kind, crate::Kind::Symbol | crate::Kind::Label)
            && let Some(rival) = rivals.next()
        {
            let diagnostic = Diagnostic::new(
                Code::AmbiguousName,
                name.span,
                format!("two imports declare `{}`", name.text),
            );
            let diagnostic = diagnostic
                .related(&first.site, "this one is used")
                .related(&rival.site, "this one is not");
            self.complain(diagnostic.help("rename one of them"));
        }
        drop(rivals);
        self.refer(name.span, Target::Global(first.site.file, key));
        Some(entries)
    }

    /// Like `lookup`, but the name must be there and be `wanted`, for which `fits` says.
    pub(crate) fn require(
        &mut self,
        namespace: Namespace,
        name: &Name,
        wanted: &str,
        fits: impl Fn(&Entry) -> bool,
    ) -> Option<&'w [Entry]> {
        let Some(entries) = self.lookup(namespace, name) else {
            let diagnostic = self.unknown(namespace, name, wanted, &[]);
            self.complain(diagnostic);
            return None;
        };
        if !fits(&entries[0]) {
            self.complain(wrong_kind(name, &entries[0], wanted));
            return None;
        }
        Some(entries)
    }

    /// `locals` are the other names that the author may have meant.
    pub(crate) fn unknown(
        &mut self,
        namespace: Namespace,
        name: &Name,
        wanted: &str,
        locals: &[&str],
    ) -> Diagnostic {
        let message = format!("`{}` is not declared; expected {wanted}", excerpt(&name.text));
        let mut diagnostic = Diagnostic::new(Code::UnknownName, name.span, message);
        if !self.has_room() {
            return diagnostic;
        }
        self.depend(Dependency::AllNames);
        let built_in: Vec<&str> = if namespace == Namespace::Term {
            Builtin::ALL.iter().map(|builtin| builtin.name()).chain([Keyword::Get.text()]).collect()
        } else {
            Role::Strategy.keywords().flat_map(Keyword::spellings).copied().collect()
        };
        let (index, key) = (self.index, (namespace, name.text.clone()));
        if let Some(hidden) =
            index.scope(self.here.file).flat_map(|file| index.entries(file, &key)).next()
            && !index.is_builtin(hidden.site.file)
            && hidden.site.declaration.is_private
        {
            return diagnostic
                .related(&hidden.site, "this one is private")
                .help("remove `private` there");
        }
        let visible = index.alike(self.here.file, namespace, &name.text);
        if let Some(near) =
            nearest(&name.text, locals.iter().copied().chain(built_in).chain(visible))
        {
            diagnostic = suggest(diagnostic, near);
        }
        for module in LIBRARY_NAMES.get(&key).into_iter().flatten() {
            let import = format!("import \"{module}\"");
            diagnostic.help.get_or_insert_with(|| format!("`{import}` brings it in"));
            diagnostic = diagnostic.fix(format!("Add `{import}`"), Edit::AddAtTop(import));
        }
        diagnostic
    }

    /// The file that the path of this declaration leads to. `verb` says what is done with it.
    pub(super) fn followed(&mut self, path: &Quoted, verb: &str) -> Option<FileId> {
        let (index, file) = (self.index, self.file());
        self.depend(Dependency::Imports);
        let (code, reason) = match &index.file(file).import(self.here.declaration.id)?.target {
            &Ok(target) => {
                self.refer(path.span, Target::Import(target));
                return Some(target);
            }
            Err(fault) => fault,
        };
        self.depend(Dependency::Disk);
        let message = format!("cannot {verb} `{}`: {reason}", excerpt(&path.value));
        let mut diagnostic = Diagnostic::new(*code, path.span, message);
        if let Some(near) = index.likely_import(file, &path.value) {
            let edit = Edit::Replace(path.span, quoted(&near));
            diagnostic = diagnostic
                .help(format!("did you mean `{near}`?"))
                .fix(format!("Change to `{near}`"), edit);
        }
        self.complain(diagnostic);
        None
    }

    /// Whether `name` has as many arguments as it has parameters.
    pub(crate) fn check_count(
        &mut self,
        name: &Name,
        span: Span,
        parameters: usize,
        arguments: usize,
    ) -> bool {
        if parameters != arguments {
            let message = format!(
                "`{}` takes {}, but has {arguments} here",
                name.text,
                counted(parameters, "argument")
            );
            let blanks = if parameters == 0 {
                String::new()
            } else {
                format!("({})", vec!["…"; parameters.min(8)].join(", "))
            };
            self.complain(
                Diagnostic::new(Code::WrongArgumentCount, span, message)
                    .help(format!("write `{}{blanks}`", name.text)),
            );
        }
        parameters == arguments
    }

    pub(crate) fn check_distinct(&mut self, parameters: &[Name]) {
        let mut seen = rustc_hash::FxHashSet::default();
        for parameter in parameters {
            self.refer(parameter.span, Target::Local(parameter.span));
            if !seen.insert(&parameter.text) {
                let message = format!("there are two parameters `{}`", parameter.text);
                self.complain(
                    Diagnostic::new(Code::DuplicateName, parameter.span, message)
                        .help("rename one of them"),
                );
            }
        }
    }
}

pub(super) fn suggest(diagnostic: Diagnostic, near: &str) -> Diagnostic {
    let edit = Edit::Replace(diagnostic.span, near.into());
    diagnostic.help(format!("did you mean `{near}`?")).fix(format!("Change to `{near}`"), edit)
}

pub(super) fn wrong_kind(name: &Name, entry: &Entry, wanted: &str) -> Diagnostic {
    let with = if entry.parameters > 0 {
        format!(" with {}", counted(entry.parameters, "parameter"))
    } else {
        String::new()
    };
    Diagnostic::new(
        Code::WrongKind,
        name.span,
        format!("expected {wanted}, but `{}` is {}{with}", name.text, entry.kind.noun()),
    )
}
