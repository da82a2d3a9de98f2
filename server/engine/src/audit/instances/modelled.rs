//! Instances of a pattern whose parts are those of like terms in real runs.

use strat_syntax::with_stack;
use strat_term::{Children, Dice, Terms};

use crate::audit::places::{Class, Places, class, is_own, surface};
use crate::{Head, Pattern, Term};

/// What a run has where a part of the pattern is.
#[derive(Clone, Copy)]
enum Model {
    Unknown,
    /// That child of a term.
    Child(Term, usize),
    /// Something on the surface of a term, which lacks an operator of the pattern.
    Within(Term),
    Exactly(Term),
}

pub(super) struct Modeller<'a, 'p> {
    pub places: &'a Places,
    pub terms: &'a mut Terms<'p>,
    pub dice: &'a mut Dice,
    /// `Term::NONE` for a variable that has none yet.
    pub values: Vec<Term>,
}

impl Modeller<'_, '_> {
    /// `None` if no run shows what belongs in some place.
    pub(super) fn instance(mut self, pattern: &Pattern) -> Option<Term> {
        let is_bare = matches!(pattern, Pattern::Bind(_) | Pattern::Any);
        let model = self.dice.pick(&self.places.parts).filter(|_| is_bare);
        self.part(pattern, model.map_or(Model::Unknown, Model::Exactly))
    }

    fn example(&mut self, model: Model) -> Option<Term> {
        match model {
            Model::Unknown => None,
            Model::Exactly(term) => Some(term),
            Model::Within(term) => self.dice.pick(&surface(self.terms, term)),
            Model::Child(parent, index) if self.dice.below(3) == 0 => {
                Some(self.terms.children(parent)[index])
            }
            Model::Child(parent, index) => {
                self.dice.pick(&self.places.peers(self.terms, parent, index))
            }
        }
    }

    fn part(&mut self, pattern: &Pattern, model: Model) -> Option<Term> {
        let (head, patterns, rest) = match pattern {
            Pattern::Any => return self.example(model),
            Pattern::Number(value) => return Some(self.terms.number(value.clone())),
            Pattern::Bind(slot) => {
                if self.values[slot.index()] == Term::NONE {
                    self.values[slot.index()] = self.example(model)?;
                }
                return Some(self.values[slot.index()]);
            }
            Pattern::Node(head, parts) => (*head, &parts[..], None),
            Pattern::Front(front, rest) => (Head::List, &front[..], Some(rest)),
        };
        let example = self.example(model);
        let guide = self.guide(head, patterns, rest.is_some(), example);
        let blank = self.terms.make(head, &vec![Term::TRUE; patterns.len()]);
        let inside =
            example.filter(|_| !is_own(self.terms, blank)).map_or(Model::Unknown, Model::Within);
        let mut parts = Children::new();
        for (index, part) in patterns.iter().enumerate() {
            parts.push(with_stack(|| {
                self.part(part, guide.map_or(inside, |guide| Model::Child(guide, index)))
            })?);
        }
        if let Some(rest) = rest {
            let others = self.terms.children(guide?)[patterns.len()..].to_vec();
            let model = Model::Exactly(self.terms.make(Head::List, &others));
            let rest = with_stack(|| self.part(rest, model))?;
            parts.extend_from_slice(self.terms.children(rest));
        }
        Some(self.terms.make(head, &parts))
    }

    /// A term of a run with that head, which is like `example` and has the symbols of `patterns`.
    fn guide(
        &mut self,
        head: Head,
        patterns: &[Pattern],
        may_be_longer: bool,
        example: Option<Term>,
    ) -> Option<Term> {
        let terms = &*self.terms;
        let is_plain = |term| class(terms, term).is_plain();
        let has_its_symbol = |(pattern, &child): (&Pattern, &Term)| match pattern {
            Pattern::Node(head, _)
                if self.places.with_head(*head).iter().any(|&it| is_own(terms, it)) =>
            {
                class(terms, child) == Class::Own(*head)
            }
            _ => true,
        };
        let fits = |&guide: &Term| {
            let children = terms.children(guide);
            let is_alike = || {
                let is_in_place = example.is_none_or(|it| {
                    is_plain(it) && is_plain(guide) || class(terms, it) == class(terms, guide)
                });
                is_in_place && patterns.iter().zip(children).all(has_its_symbol)
            };
            terms.head(guide) == head
                && (children.len() == patterns.len()
                    || may_be_longer && children.len() > patterns.len())
                && (head != Head::List && is_own(terms, guide) || is_alike())
        };
        // A list is a row here and a pair there, so only its place says what it holds.
        let others = (0..if head == Head::List && example.is_some() { 0 } else { 20 })
            .filter_map(|_| self.dice.pick(self.places.with_head(head)));
        example.into_iter().chain(others).find(fits)
    }
}
