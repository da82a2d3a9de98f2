//! What can be written at the cursor.

mod importable;
mod item;

use std::collections::HashSet;

use strat_analysis::{
    Entry, FileId, Kind, LIBRARY, Namespace, Site, Source, Target, Workspace, adaptation, in_scope,
    references,
};
use strat_syntax::ast::{Item, RuleKind};
use strat_syntax::{
    Keyword, Kind as TokenKind, Role, Span, Token, continues_name, normalised, tokens,
};

pub use importable::{Import, Shelf};
pub use item::{Completion, CompletionKind, Rank};

use crate::holes::{bindings, rule_of};
use crate::hover::doc;
use crate::scope::is_in_scope;
use crate::signature::{is_in_strategy, open_calls, parameters};
use importable::importable;
use item::{builtins, call_snippet, declarations, keyword, keywords, plain, sign, specials};

/// The text to replace, which is the whole word or path at the cursor, and the candidates for it.
pub fn completions(
    workspace: &Workspace,
    shelf: &Shelf,
    file: FileId,
    offset: usize,
) -> (Span, Vec<Completion>) {
    let Some(cursor) = workspace.site_at(file, offset) else {
        return (Span::default(), declarations());
    };
    let text = &cursor.declaration.text[..cursor.span.start];
    let mut before = tokens(text);
    let is_open = |last: &mut Token| {
        last.kind == TokenKind::Backticked
            && last.span.end == text.len()
            && !text[last.span.start + 1..].ends_with('`')
    };
    if before.pop_if(is_open).is_some() {
        return Context { workspace, shelf, cursor: &cursor, before, typed: "" }
            .in_backticks(offset);
    }
    let touched = before.pop_if(|last| {
        last.span.end == text.len()
            && matches!(last.kind, TokenKind::Name | TokenKind::Quoted | TokenKind::Comment)
    });
    let typed = touched.map_or("", |token| &text[token.span.range()]);
    let line = text[..text.len() - typed.len()].rsplit(['\n', '\r']).next().unwrap_or_default();
    before.retain(|token| token.kind != TokenKind::Comment);
    let context = Context { workspace, shelf, cursor: &cursor, before, typed };
    let after = &cursor.declaration.text[cursor.span.start..];
    let opening = typed.trim_end_matches(continues_name);
    let (typed, rest, mut found) = match (touched.map(|token| token.kind), &cursor.declaration.item)
    {
        (Some(TokenKind::Quoted), item)
            if item.path().is_some_and(|it| it.span.touches(text.len()))
                && typed.matches('"').count() == 1 =>
        {
            let path = after.split(['\n', '\r']).next().and_then(|line| line.find('"'));
            (&typed[1..], path.unwrap_or(0), context.imports(&typed[1..]))
        }
        (Some(TokenKind::Quoted), Item::Text(_) | Item::Translation(_))
            if opening.ends_with("\\(") =>
        {
            (
                &typed[opening.len()..],
                after.len() - after.trim_start_matches(continues_name).len(),
                context.in_hole(),
            )
        }
        (Some(TokenKind::Quoted | TokenKind::Comment), _) => ("", 0, Vec::new()),
        _ => {
            let found = if line.trim().is_empty() && context.may_end() {
                context.line_starts(!line.is_empty())
            } else {
                context.continuations()
            };
            let word =
                tokens(&cursor.declaration.text[text.len() - typed.len()..]).into_iter().next();
            let word = word.filter(|word| word.kind == TokenKind::Name && word.span.start == 0);
            let rest = word.map_or(0, |word| word.span.end.saturating_sub(typed.len()));
            (typed, rest, found.into_iter().map(fitted_before(&after[rest..])).collect())
        }
    };
    let mut seen = HashSet::new();
    found
        .retain(|it| seen.insert((it.label.clone(), it.import.as_ref().map(|it| it.path.clone()))));
    (Span::new(offset - typed.len(), offset + rest), found)
}

/// Leaves out of a candidate what the line already has after it: arguments, a colon, a `rule`.
fn fitted_before(after: &str) -> impl Fn(Completion) -> Completion {
    let line = after.split(['\n', '\r']).next().unwrap_or_default();
    let next = tokens(line).first().map(|token| (token.kind, line[token.span.range()].to_owned()));
    move |completion| {
        use TokenKind::*;
        let Some((Name | Number | Quoted | OpenRound | Colon, next)) = &next else {
            return completion;
        };
        let label = completion.label.trim_end().strip_suffix(next.as_str());
        let label = label.filter(|start| next == ":" || start.ends_with(' ')).map(str::trim_end);
        Completion { label: label.unwrap_or(&completion.label).into(), snippet: None, ..completion }
    }
}

struct Context<'a> {
    workspace: &'a Workspace,
    shelf: &'a Shelf,
    cursor: &'a Site,
    /// The tokens before the word that is being typed.
    before: Vec<Token>,
    typed: &'a str,
}

impl Context<'_> {
    fn word(&self, token: &Token) -> &str {
        &self.cursor.declaration.text[token.span.range()]
    }

    /// Whether what stands before the cursor could be a whole declaration.
    fn may_end(&self) -> bool {
        let needs_more = |last: &Token| {
            matches!(
                last.kind,
                TokenKind::Operator(_)
                    | TokenKind::Combinator(_)
                    | TokenKind::Colon
                    | TokenKind::Comma
                    | TokenKind::Arrow
                    | TokenKind::Bar
                    | TokenKind::Dot
            )
        };
        !self.before.last().is_some_and(needs_more) && open_calls(self.cursor).is_empty()
    }

    /// The declaration that an indented line would belong to. A word such as `generator` has begun
    /// one of its own, until it gets its colon.
    fn continued(&self) -> Option<Site> {
        let start = self.workspace.locate(&self.cursor.at(Span::default()))?.start;
        match self.before.is_empty() {
            true => self.workspace.site_at(self.cursor.file, start.checked_sub(1)?),
            false => Some(self.cursor.clone()),
        }
    }

    fn line_starts(&self, is_indented: bool) -> Vec<Completion> {
        let continued = self.continued().filter(|_| is_indented || !self.before.is_empty());
        let Some(site) = continued else { return declarations() };
        let own = match &site.declaration.item {
            Item::Exercise(exercise) => {
                let is_free = |key: &&str| {
                    exercise.fields.iter().all(|field| site.at(field.key).text() != *key)
                };
                Role::Field
                    .keywords()
                    .map(Keyword::text)
                    .filter(is_free)
                    .map(|key| plain(&format!("{key}: "), CompletionKind::Field))
                    .collect()
            }
            Item::Notation(_) => {
                let field = |key: Keyword| Completion {
                    doc: key.doc().into(),
                    ..plain(&format!("{}: ", key.text()), CompletionKind::Field)
                };
                Role::NotationField.keywords().map(field).collect()
            }
            Item::Attempt(_) => keywords(&[Role::Submission]),
            Item::Assignment(_) => keywords(&[Role::InAssignment]),
            Item::Rule(rule) if rule.parameters.is_empty() => {
                keywords(&[Role::Guard, Role::Effect])
            }
            Item::Rule(_) => keywords(&[Role::Guard, Role::Effect, Role::Guess]),
            Item::Function(_) | Item::Generator(_) => keywords(&[Role::Guard]),
            _ => Vec::new(),
        };
        let [first, second] =
            if is_indented { [own, declarations()] } else { [declarations(), own] };
        let ranked = |all: Vec<_>, rank| all.into_iter().map(move |it| Completion { rank, ..it });
        ranked(first, Rank::Here).chain(ranked(second, Rank::Language)).collect()
    }

    fn continuations(&self) -> Vec<Completion> {
        let has = |kind| self.before.iter().any(|token| token.kind == kind);
        let last = |back: usize| Keyword::named(self.word(self.before.iter().rev().nth(back)?));
        let has_equals = has(TokenKind::Operator(strat_syntax::Operator::Equal));
        let rules =
            || self.names(Namespace::Strategy, false, |entry| matches!(entry.kind, Kind::Rule(_)));
        match &self.cursor.declaration.item {
            Item::Strategy(_) if has_equals => self.strategy(),
            Item::Exercise(_) => self.field_value(),
            Item::Symbols(_) if last(0) == Some(Keyword::Is) => keywords(&[Role::Law]),
            Item::Notation(_) => match (last(1), last(0)) {
                (Some(Keyword::Binds), None) => keywords(&[Role::Binding]),
                (Some(Keyword::Brackets), None) => keywords(&[Role::Bracketing]),
                (Some(Keyword::Groups), None) => keywords(&[Role::Grouping]),
                (_, Some(Keyword::Like | Keyword::Than)) => {
                    self.names(Namespace::Notation, false, |_| true)
                }
                _ if has(TokenKind::Colon) => self.locals(),
                _ => self.names(Namespace::Term, false, |entry| entry.kind == Kind::Symbol),
            },
            Item::Rule(_) if last(0) == Some(Keyword::Modulo) => {
                [keywords(&[Role::Law]), vec![keyword(Keyword::Sides)]].concat()
            }
            Item::Rule(rule) if last(0) == Some(Keyword::Guess) => rule
                .parameters
                .iter()
                .map(|name| plain(&name.text, CompletionKind::Variable))
                .collect(),
            Item::Rule(_) if self.is_in_guess() => {
                [specials(&[Keyword::It, Keyword::Submitted]), self.term()].concat()
            }
            Item::Rule(_) | Item::Generator(_) if has(TokenKind::Colon) => self.term(),
            Item::Function(_) if has(TokenKind::OpenRound) => self.term(),
            Item::Sample(_) if !has(TokenKind::Colon) => {
                let runnable = self.names(Namespace::Strategy, false, |entry| {
                    entry.parameters == 0 && matches!(entry.kind, Kind::Strategy | Kind::Exercise)
                });
                [runnable, self.names(Namespace::Term, false, |entry| entry.kind == Kind::Function)]
                    .concat()
            }
            Item::Sample(_) if last(0) == Some(Keyword::Is) => keywords(&[Role::Property]),
            Item::Attempt(_) if !has(TokenKind::Colon) => {
                self.names(Namespace::Strategy, false, |entry| entry.kind == Kind::Exercise)
            }
            Item::Attempt(_) if last(0) == Some(Keyword::Is) => keywords(&[Role::Diagnosis]),
            Item::Attempt(_)
                if last(1) == Some(Keyword::Is) || last(0) == Some(Keyword::Claiming) =>
            {
                rules()
            }
            Item::Sample(_) | Item::Attempt(_) => {
                self.names(Namespace::Term, true, |entry| entry.kind == Kind::Symbol)
            }
            Item::Assignment(_) => self.in_assignment(),
            Item::Text(_) if !has_equals => {
                let all = |namespace| self.names(namespace, false, |_| true);
                [rules(), all(Namespace::Label), all(Namespace::Assignment)].concat()
            }
            Item::Text(_) if has(TokenKind::Quoted) => [
                self.in_hole(),
                specials(&[Keyword::It]),
                self.callables(),
                keywords(&[Role::Guard]),
            ]
            .concat(),
            _ => Vec::new(),
        }
    }

    fn in_assignment(&self) -> Vec<Completion> {
        let Some(start) = self.before.iter().rposition(|token| token.starts_line) else {
            return Vec::new();
        };
        let exercises =
            || self.names(Namespace::Strategy, false, |entry| entry.kind == Kind::Exercise);
        match (Keyword::named(self.word(&self.before[start])), self.before.len() - start) {
            (Some(Keyword::Task), 1) | (Some(Keyword::Draw), 3) => exercises(),
            (Some(Keyword::Task), 3..) => {
                self.names(Namespace::Term, true, |entry| entry.kind == Kind::Symbol)
            }
            (Some(Keyword::Draw), 2) => {
                [specials(&[Keyword::Easy, Keyword::Medium, Keyword::Difficult]), exercises()]
                    .concat()
            }
            (Some(Keyword::Help), 2..) => {
                [keywords(&[Role::Help]), vec![keyword(Keyword::GroupsNone)]].concat()
            }
            _ => Vec::new(),
        }
    }

    /// Whether the case that is being written has come to its `guess`.
    fn is_in_guess(&self) -> bool {
        let case = self.before.iter().rev().take_while(|token| token.kind != TokenKind::Arrow);
        case.map(|token| Keyword::named(self.word(token))).any(|word| word == Some(Keyword::Guess))
    }

    /// What a hole in a text can name.
    fn in_hole(&self) -> Vec<Completion> {
        let Some(rule) = rule_of(self.workspace, self.cursor) else { return Vec::new() };
        bindings(self.workspace, &rule)
            .map(|name| plain(name.text(), CompletionKind::Variable))
            .collect()
    }

    /// Names, and the signs of the notations, which are found by the name of their symbol.
    fn in_backticks(&self, offset: usize) -> (Span, Vec<Completion>) {
        let scope = in_scope(self.workspace, self.cursor.file);
        let notations = &scope.vocabulary.notations;
        let is_in_word =
            |next: char| continues_name(next) && notations.sign_in(&String::from(next)).is_none();
        let (before, after) = self.cursor.declaration.text.split_at(self.cursor.span.start);
        let typed = before[before.trim_end_matches(is_in_word).len()..]
            .trim_start_matches(|first: char| first.is_ascii_digit());
        let rest = after.len() - after.trim_start_matches(is_in_word).len();
        let names = match self.cursor.declaration.item {
            ref item if item.is_trial() => {
                self.names(Namespace::Term, true, |entry| entry.kind == Kind::Symbol)
            }
            _ => [self.locals(), self.callables()].concat(),
        };
        let all = notations.declared().iter().filter_map(sign).chain(names).collect();
        (Span::new(offset - typed.len(), offset + rest), all)
    }

    fn field_value(&self) -> Vec<Completion> {
        let Some(&[key, _]) = self.before.windows(2).rfind(|pair| pair[1].kind == TokenKind::Colon)
        else {
            return self.exercise_heading();
        };
        let (key, span) = (Keyword::named(self.word(&key)), key.span);
        let rules =
            |kind| self.names(Namespace::Strategy, false, |entry| entry.kind == Kind::Rule(kind));
        let own = |count| {
            self.names(Namespace::Term, false, |entry| {
                entry.kind == Kind::Function && entry.parameters == count
            })
        };
        let functions = |count| {
            let builtins = builtins().filter(|(builtin, _)| {
                builtin.parameters().len() == count
                    && ["same", "is"].iter().any(|start| builtin.name().starts_with(start))
            });
            own(count)
                .into_iter()
                .chain(builtins.map(|(_, completion)| Completion { snippet: None, ..completion }))
                .collect()
        };
        match key {
            Some(Keyword::Strategy) => self.strategy(),
            Some(Keyword::Rules | Keyword::Order) => rules(RuleKind::Major),
            Some(Keyword::Buggy) => rules(RuleKind::Buggy),
            Some(Keyword::Equivalence | Keyword::Similarity) => functions(2),
            Some(Keyword::Shorthand | Keyword::Notes) => own(2),
            Some(Keyword::Suitable | Keyword::Ready | Keyword::Cleanup) => functions(1),
            Some(Keyword::Witness) => own(1),
            Some(Keyword::Domain) => keywords(&[Role::Domain]),
            Some(change) if change.has(Role::Change) => self.changed_name(change, span),
            Some(Keyword::Letters) => keywords(&[Role::Letters]),
            Some(Keyword::Generator) => {
                self.names(Namespace::Term, false, |entry| entry.kind == Kind::Generator)
            }
            _ => Vec::new(),
        }
    }

    fn exercise_heading(&self) -> Vec<Completion> {
        let words = self.before.iter().map(|token| Keyword::named(self.word(token)));
        match Vec::from_iter(words.skip_while(|&word| word == Some(Keyword::Private)))[..] {
            [_, _] => vec![keyword(Keyword::Extends)],
            [_, _, Some(Keyword::Extends)] => self.names(Namespace::Strategy, false, |entry| {
                entry.kind == Kind::Exercise
                    && entry.site.declaration.id != self.cursor.declaration.id
            }),
            _ => Vec::new(),
        }
    }

    /// In the field with this key, such as `forbid`.
    fn changed_name(&self, change: Keyword, key: Span) -> Vec<Completion> {
        let Some(last) = self.before.last() else { return Vec::new() };
        if matches!(last.kind, TokenKind::Colon | TokenKind::Comma) {
            let changeable = adaptation(self.workspace, self.cursor).changeable.into_iter();
            let completion = |entry: Entry| Completion {
                doc: if entry.kind == Kind::Label { String::new() } else { doc(&entry.site) },
                ..plain(&normalised(entry.site.text()), CompletionKind::Name(entry.kind))
            };
            changeable
                .filter(|field| field.0 == key)
                .flat_map(|field| field.1)
                .map(completion)
                .collect()
        } else if self.word(last) == Keyword::With.text() {
            self.names(Namespace::Strategy, false, |entry| entry.kind != Kind::Exercise)
        } else {
            Vec::from_iter((change == Keyword::Replace).then(|| keyword(Keyword::With)))
        }
    }

    fn strategy(&self) -> Vec<Completion> {
        if !is_in_strategy(self.workspace, self.cursor) {
            return [specials(&[Keyword::It]), self.callables(), keywords(&[Role::InExpression])]
                .concat();
        }
        let names = self.names(Namespace::Strategy, true, |entry| {
            !matches!(entry.kind, Kind::Exercise | Kind::Rule(RuleKind::Buggy))
        });
        [self.locals(), names, keywords(&[Role::Strategy])].concat()
    }

    fn term(&self) -> Vec<Completion> {
        [self.locals(), self.callables(), keywords(&[Role::Truth, Role::Guard, Role::InExpression])]
            .concat()
    }

    fn callables(&self) -> Vec<Completion> {
        let draws = matches!(self.cursor.declaration.item, Item::Generator(_));
        let mut all =
            self.names(Namespace::Term, true, |entry| draws || entry.kind != Kind::Generator);
        all.extend(builtins().map(|(_, completion)| completion));
        all.push(Completion {
            kind: CompletionKind::Name(Kind::Function),
            ..keyword(Keyword::Get)
        });
        all
    }

    fn locals(&self) -> Vec<Completion> {
        let bindings = references(self.workspace, self.cursor)
            .into_iter()
            .filter(|reference| reference.target == Target::Local(reference.span));
        let is_offered =
            |span: &Span| !span.touches(self.cursor.span.start) && is_in_scope(self.cursor, *span);
        let names = bindings.map(|binding| binding.span).filter(is_offered);
        names.map(|name| plain(self.cursor.at(name).text(), CompletionKind::Variable)).collect()
    }

    fn names(
        &self,
        namespace: Namespace,
        as_calls: bool,
        fits: impl Fn(&Entry) -> bool,
    ) -> Vec<Completion> {
        let completion = |name: &str, entry: &Entry, rank| Completion {
            snippet: call_snippet(name, parameters(entry).len()).filter(|_| as_calls),
            doc: doc(&entry.site),
            rank,
            ..plain(name, CompletionKind::Name(entry.kind))
        };
        let Self { workspace, shelf, cursor, typed, .. } = *self;
        let rank = |file| match workspace.source(file) {
            _ if file == cursor.file => Rank::SameFile,
            Source::Builtin("prelude") => Rank::Language,
            _ => Rank::Imported,
        };
        let visible = workspace.visible(cursor.file, namespace).filter(|(_, entry)| fits(entry));
        let mut all: Vec<_> =
            visible.map(|(name, entry)| completion(name, entry, rank(entry.site.file))).collect();
        // These are about what the file has already.
        if !matches!(cursor.declaration.item, Item::Text(_) | Item::Notation(_)) {
            for (entry, import) in importable(workspace, shelf, cursor, typed) {
                if entry.kind.namespace() == namespace && fits(&entry) {
                    let name = normalised(entry.site.text());
                    all.push(Completion {
                        import: Some(import),
                        ..completion(&name, &entry, Rank::NeedsImport)
                    });
                }
            }
        }
        all
    }

    fn imports(&self, typed: &str) -> Vec<Completion> {
        let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
        let files = self
            .workspace
            .import_candidates(self.cursor.file, folder)
            .into_iter()
            .map(|name| format!("{folder}{name}"));
        files
            .chain(LIBRARY[1..].iter().map(|module| module.0.into()))
            .map(|path| plain(&path, CompletionKind::File))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::fixture;

    #[test]
    fn the_candidates_suit_the_place() {
        for (source, offered, withheld) in [
            (
                "strategy s(p) = try(‸",
                &["Add", "p", "somewhere", "label"][..],
                &["Bug", "twice", "rule"][..],
            ),
            ("strategy s = Add <*>\n  M‸", &["Mul"], &["rule"]),
            ("strategy s = check(is‸", &["it", "isNumber", "twice"], &["Add"]),
            ("rule R: a + b => ‸", &["a", "root", "gcd"], &["Add"]),
            ("exercise e\n  strategy: Add\n  ‸", &["ready: ", "sample"], &["strategy: ", "Add"]),
            ("exercise e\n  buggy: ‸", &["Bug"], &["Add"]),
            ("exercise e\n  equivalence: ‸", &["sameValue"], &["twice"]),
            ("import \"‸", &["rules.strat", "std/logic"], &["main.strat"]),
            ("attempt e: a\n  then b is ‸", &["Detour"], &["Add"]),
            ("strategy s(p) = (fix x. Add <*> x) <|> ‸", &["p"], &["x"]),
            ("strategy s = ‸ <|> μx. Add <*> x", &["Add"], &["x"]),
            ("strategy s = while(fix x. Add, fix y. once(Add <*> ‸", &["y"], &["x"]),
            ("rule R: a + b => a | c => ‸", &["c"], &["a", "b"]),
            ("rule R: a => ‸ let b = a", &["a", "b"], &[]),
            ("rule R: a => a let b = 1 let c = ‸ let d = 1", &["a", "b"], &["c", "d"]),
            ("generator g(n): a let a = 1 | ‸", &["n"], &["a"]),
            (
                "notation root(x, n): n \"√\" x\nrule R: a => `a ro‸`",
                &["√", "a", "root"],
                &["Add", "if"],
            ),
            ("notation root(x, n): n \"√\" x\n  binds: ‸", &["like", "tighter"], &["left"]),
            ("rule R(k): a => k\nstrategy s = try(R(‸", &["it", "twice"], &["Add"]),
            ("rule R(k): a => k\n  ‸", &["guess"], &[]),
            ("rule R(k): a => k guess ‸", &["k"], &["a"]),
            ("rule R(k): a => k guess k in ‸", &["a", "submitted"], &[]),
            ("rule R(k): a => k\ntext R = \"by \\(‸)\"", &["k", "a"], &["twice"]),
            ("fn f(ts) = [1 + ‸ for t in ts]", &["t", "ts"], &[]),
            ("fn f(ts) = [t for t in ts if ‸", &["t"], &[]),
            ("fn f(ts) = [t for t in ts] + ‸", &["ts"], &["t"]),
            ("sample ‸", &["twice"], &["root"]),
            ("st‸", &["strategy"], &["Add"]),
            ("strategy s = Add // ‸", &[], &["Add", "rule"]),
        ] {
            let fixture = fixture(source);
            let found = super::completions(
                &fixture.workspace,
                &Default::default(),
                fixture.file,
                fixture.cursor.start,
            )
            .1;
            let has =
                |label: &&str| found.iter().any(|it| it.label == *label && it.import.is_none());
            assert!(offered.iter().all(has) && !withheld.iter().any(has), "{source}: {found:#?}");
        }
    }

    #[test]
    fn the_likeliest_candidate_ranks_first() {
        for (source, start, expected) in [
            ("exercise e\n  strategy: Add\n  gen‸", "gen", &["generator: ", "generator"][..]),
            ("exercise e\n  strategy: Add\n  generator‸", "gen", &["generator: ", "generator"]),
            ("exercise e\n  strategy: Add\ngen‸", "gen", &["generator", "generator: "]),
            ("fn tall(a) = a\nfn f(tail) = t‸", "t", &["tail", "tall", "twice"]),
        ] {
            let fixture = fixture(source);
            let mut found = super::completions(
                &fixture.workspace,
                &Default::default(),
                fixture.file,
                fixture.cursor.start,
            )
            .1;
            found.retain(|completion| completion.label.starts_with(start));
            found.sort_by_key(|completion| (completion.rank, completion.label.clone()));
            assert_eq!(
                Vec::from_iter(found[..expected.len()].iter().map(|it| &it.label)),
                expected
            );
        }
    }

    #[test]
    fn a_candidate_fits_what_follows_the_cursor() {
        for (source, label, expected) in [
            ("strategy s = rep‸(Add)", "repeat", "strategy s = repeat(Add)"),
            ("strategy s = tr‸y (Add)", "repeat", "strategy s = repeat (Add)"),
            ("strategy s = rep‸ <*> Add", "repeat", "strategy s = repeat($1) <*> Add"),
            ("strategy s = ‸Add <*> Add", "Mul", "strategy s = Mul <*> Add"),
            ("strategy s = lab‸ l (Add)", "label", "strategy s = label l (Add)"),
            ("import \"std/lo‸gic\" // \"", "std/lists", "import \"std/lists\" // \""),
            ("import \"std/lo‸\nsymbol x", "std/logic", "import \"std/logic\nsymbol x"),
            ("exercise e\n  rea‸dy: twice", "suitable", "exercise e\n  suitable: twice"),
            ("min‸or rule R: a => a", "buggy", "buggy rule R: a => a"),
            ("ru‸le R: a => a", "minor rule", "minor rule R: a => a"),
        ] {
            let mut fixture = fixture(source);
            let (span, found) = super::completions(
                &fixture.workspace,
                &Default::default(),
                fixture.file,
                fixture.cursor.start,
            );
            let chosen = found.into_iter().find(|each| each.label == label).expect(source);
            let edit = crate::TextEdit {
                file: fixture.file,
                span,
                text: chosen.snippet.unwrap_or(chosen.label),
            };
            assert_eq!(fixture.edited(vec![edit]), expected);
        }
    }
}
