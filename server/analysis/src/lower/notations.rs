//! Backticks, and the declarations that give them their meaning.

use strat_engine::Builtin;
use strat_syntax::ast::{Anchor, Expr, ExprKind, FormPart, Item, Modulo, Name, Notation, Symbol};
use strat_syntax::{Keyword, Span, excerpt, normalised};

use super::Lowerer;
use crate::names::Dependency;
use crate::notation::{ambiguity, declared, in_scope, read_backticks};
use crate::{Code, Diagnostic, Entry, FileId, Kind, Namespace, Site, Target};

impl Lowerer<'_> {
    /// The tree of the backticks at `span`, if they have one.
    pub(super) fn backticks(&mut self, text: &str, span: Span) -> Option<Expr> {
        self.depend(Dependency::Symbols);
        let (index, file) = (self.index, self.file());
        let scope = in_scope(index, file);
        let asked = std::cell::RefCell::new(Vec::new());
        let is_function = |name: &str| {
            let key = (Namespace::Term, name.into());
            let is_declared = !index.resolve(file, &key).is_empty();
            asked.borrow_mut().push(key);
            is_declared || Builtin::named(name).is_some() || name == Keyword::Get.text()
        };
        let read = read_backticks(&scope.vocabulary, text, span, &is_function);
        asked.take().into_iter().for_each(|key| self.depend(Dependency::Name(key)));
        match (read, &scope.broken) {
            (Ok(tree), None) => {
                self.note_signs(&tree);
                return Some(tree);
            }
            // Without one of its notations the text could be misread, so its own fault is enough.
            (_, Some(cause)) => self.broken = self.broken.take().or(Some(cause.clone())),
            (Err(fault), None) => {
                let code = if fault.is_limit { Code::Limit } else { Code::SyntaxError };
                let is_empty = fault.span.start == fault.span.end;
                self.complain(Diagnostic::new(
                    code,
                    if is_empty { span } else { fault.span },
                    fault.message,
                ));
            }
        }
        self.is_guessing = true;
        self.report.unread.extend(self.is_reporting.then_some(span));
        None
    }

    fn note_signs(&mut self, tree: &Expr) {
        let text = &self.here.declaration.text;
        for part in tree.walk().filter(|_| self.is_reporting) {
            let (name, span, is_in_its_place) = match &part.kind {
                ExprKind::Name(name) => (name, part.span, true),
                ExprKind::Call(Name { text: name, span }, arguments) => (
                    name,
                    *span,
                    span.start == part.span.start
                        && (arguments.len() == 1 || text[span.end..].trim_start().starts_with('(')),
                ),
                _ => continue,
            };
            if !is_in_its_place || normalised(&text[span.range()]) != *name {
                self.signs.insert(span);
            }
        }
    }

    /// Warns of a variable such as `Aᶜ`, which outside backticks is one name.
    pub(super) fn check_for_signs(&mut self, name: &str, span: Span) {
        if !self.is_reporting || name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            return;
        }
        self.depend(Dependency::Symbols);
        if let Some(sign) = in_scope(self.index, self.file()).vocabulary.notations.sign_in(name) {
            let message = format!(
                "`{}` is one name here, though `{sign}` is a sign of a notation",
                excerpt(name)
            );
            let diagnostic = Diagnostic::new(Code::MissingBackticks, span, message);
            self.complain(
                diagnostic
                    .note("a student who types it is read otherwise")
                    .help("put the term between backticks"),
            );
        }
    }

    /// Tells the program how chains of the symbol that `entry` declares may be rearranged.
    pub(crate) fn adopt_law(&mut self, entry: &Entry) {
        let Item::Symbols(symbols) = &entry.site.declaration.item else { return };
        let own = symbols
            .iter()
            .find(|symbol| symbol.name.span == entry.site.span && entry.parameters == 2);
        if let Some(Symbol { name, law: Some((law, _)), .. }) = own {
            let name = self.program.name(&name.text);
            self.program
                .laws
                .entry(name)
                .and_modify(|old| *old = Modulo::max(*old, *law))
                .or_insert(*law);
        }
    }

    pub(super) fn check_laws(&mut self, symbols: &[Symbol]) {
        for symbol in symbols.iter().filter(|symbol| symbol.parameters.len() != 2) {
            if let Some((_, span)) = symbol.law {
                let message = "only a symbol with two arguments forms chains";
                self.complain(
                    Diagnostic::new(Code::MisplacedSyntax, span, message).help("remove this"),
                );
            }
        }
    }

    pub(super) fn check_notation(&mut self, site: &Site, notation: &Notation) {
        self.depend(Dependency::Symbols);
        self.check_distinct(&notation.parameters);
        for part in notation.forms.iter().chain(&notation.latex).flat_map(|form| &form.parts) {
            if let FormPart::Parameter(name) = part
                && let Some(binding) =
                    notation.parameters.iter().find(|each| each.text == name.text)
            {
                self.refer(name.span, Target::Local(binding.span));
            }
        }
        let anchor = notation.binds.iter().filter_map(|binds| {
            if let Anchor::Symbol(name) = &binds.anchor { Some(name) } else { None }
        });
        for name in [&notation.name].into_iter().chain(anchor) {
            self.require(Namespace::Term, name, "a symbol", |entry| entry.kind == Kind::Symbol);
        }
        if self.broken.is_some() {
            return;
        }
        let scope = in_scope(self.index, site.file);
        let clash =
            scope.vocabulary.clashes.iter().find(|clash| clash.symbol == notation.name.text);
        let forms = notation
            .forms
            .iter()
            .map(|form| form.span)
            .reduce(Span::to)
            .unwrap_or(notation.name.span);
        match (declared(self.index, site), clash) {
            (Err(fault), _) => self.complain(*fault),
            (_, Some(clash)) => {
                let latex = notation.latex.as_ref().filter(|_| clash.is_latex);
                self.complain(ambiguity(clash, latex.map_or(forms, |form| form.span)));
            }
            _ => {}
        }
    }

    /// Notations that are sound in their own file can clash with those of another import.
    pub(super) fn check_imported_notations(&mut self, imported: FileId, span: Span) {
        self.depend(Dependency::Symbols);
        let index = self.index;
        for clash in &in_scope(index, self.file()).vocabulary.clashes {
            if let [entry, ..] =
                index.resolve(self.file(), &(Namespace::Notation, clash.symbol.clone()))
                && entry.site.file == imported
                && in_scope(index, imported).broken.is_none()
            {
                let help = format!(
                    "declare a notation for `{}` in this file, with another sign",
                    clash.symbol
                );
                self.complain(
                    ambiguity(clash, span).related(&entry.site, "this notation clashes").help(help),
                );
            }
        }
    }
}
