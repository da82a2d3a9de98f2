//! Growing a selection, part by part.

use strat_analysis::{FileId, Workspace};
use strat_syntax::ast::{Domain, Expr, FieldValue, Guard, GuardKind, Item, Strategy, StrategyKind};
use strat_syntax::{Kind, Span, tokens};

/// The parts of the text that hold `offset`, from a token to the declaration with its doc comment.
pub fn selections(workspace: &Workspace, file: FileId, offset: usize) -> Vec<Span> {
    let Some(cursor) = workspace.site_at(file, offset) else { return Vec::new() };
    let (declaration, at) = (&cursor.declaration, cursor.span.start);
    let all = tokens(&declaration.text);
    // Between a word and a sign, the word is meant.
    let touched = all.iter().filter(|token| token.span.touches(at));
    let token =
        touched.max_by_key(|token| matches!(token.kind, Kind::Name | Kind::Number | Kind::Literal));
    let documented = all.first().filter(|_| !declaration.doc().is_empty()).map(|first| first.span);
    let mut parts = Parts(vec![declaration.code()]);
    parts.0.extend(documented.map(|doc| doc.to(declaration.code())));
    parts.item(&declaration.item);
    parts.0.sort_by_key(|span| span.end - span.start);

    let mut chain = Vec::from_iter(token.map(|token| token.span));
    for span in parts.0 {
        let inner = chain.last().copied().unwrap_or(cursor.span);
        chain.extend((span != inner && span.to(inner) == span).then_some(span));
    }
    chain.into_iter().map(|span| span.shifted(offset - at)).collect()
}

struct Parts(Vec<Span>);

impl Parts {
    fn item(&mut self, item: &Item) {
        match item {
            Item::Rule(rule) => {
                for case in &rule.cases {
                    let step = case.pattern.span.to(case.result.span);
                    self.0.extend([step, case.guards.iter().fold(step, |all, it| all.to(it.span))]);
                    let guesses = case.guesses.iter().map(|guess| &guess.candidates);
                    self.case(
                        [&case.pattern, &case.result].into_iter().chain(guesses),
                        &case.guards,
                    );
                }
            }
            Item::Function(it) => self.case(it.patterns.iter().chain([&it.result]), &it.guards),
            Item::Generator(it) => {
                it.productions.iter().for_each(|each| self.case([&each.result], &each.guards))
            }
            Item::Strategy(definition) => self.strategy(&definition.body),
            Item::Exercise(exercise) => {
                for field in &exercise.fields {
                    self.0.push(field.span);
                    match &field.value {
                        FieldValue::Strategy(strategy) => self.strategy(strategy),
                        FieldValue::Domain(Domain::Where(condition)) => self.term(condition),
                        _ => {}
                    }
                }
            }
            Item::Sample(sample) => self.case(sample.terms.iter().chain(&sample.expected), &[]),
            Item::Attempt(attempt) => {
                self.term(&attempt.term);
                for line in &attempt.submissions {
                    line.step.term().into_iter().for_each(|term| self.term(term));
                    self.0.push(line.span);
                }
            }
            Item::Assignment(assignment) => {
                for task in &assignment.tasks {
                    task.term().into_iter().for_each(|term| self.term(term));
                    self.0.push(task.span);
                }
            }
            Item::Notation(it) => {
                self.0.extend(it.forms.iter().chain(&it.latex).map(|form| form.span))
            }
            Item::Import(_)
            | Item::Symbols(_)
            | Item::Text(_)
            | Item::Translation(_)
            | Item::Nothing => {}
        }
    }

    fn case<'a>(&mut self, terms: impl IntoIterator<Item = &'a Expr>, guards: &[Guard]) {
        terms.into_iter().for_each(|term| self.term(term));
        for guard in guards {
            self.0.push(guard.span);
            guard.value().into_iter().for_each(|value| self.term(value));
            if let GuardKind::Let(pattern, _) | GuardKind::Each(pattern, _) = &guard.kind {
                self.term(pattern);
            }
        }
    }

    fn strategy(&mut self, strategy: &Strategy) {
        for part in strategy.walk() {
            self.0.push(part.span);
            if let StrategyKind::Check(term)
            | StrategyKind::DownTo(term)
            | StrategyKind::Term(term) = &part.kind
            {
                self.term(term);
            }
        }
    }

    fn term(&mut self, term: &Expr) {
        self.0.extend(term.walk().map(|part| part.span));
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::fixture;

    #[test]
    fn a_selection_grows_by_whole_parts() {
        for (source, expected) in [
            (
                "rule R: a => 1 if ‸a * 2 > 1 | b => b",
                &["a", "a * 2", "a * 2 > 1", "if a * 2 > 1", "a => 1 if a * 2 > 1"][..],
            ),
            ("fn f(a‸ + 1, b) = b if b", &["a", "a + 1"]),
            (
                "exercise e\n  strategy: try(Add‸) <*> Mul // so\n  ready: twice",
                &["Add", "try(Add)", "try(Add) <*> Mul", "strategy: try(Add) <*> Mul"],
            ),
        ] {
            let fixture = fixture(&format!("/// Why.\n{source}\n// end"));
            let spans = super::selections(&fixture.workspace, fixture.file, fixture.cursor.start);
            let texts: Vec<_> =
                spans.into_iter().map(|span| fixture.text(fixture.file, span)).collect();
            let source = source.replace('‸', "");
            assert_eq!(texts, [expected, &[&source, &format!("/// Why.\n{source}")]].concat());
        }
    }
}
