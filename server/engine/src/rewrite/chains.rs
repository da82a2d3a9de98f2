//! Matching `modulo assoc` and `modulo ac`. The pattern's operands pick theirs one at a time, so
//! the cost grows with the length of the pattern, not with the orders of the chain.

use smallvec::SmallVec;
use strat_syntax::ast::Modulo;
use strat_syntax::with_stack;
use strat_term::{Run, STORAGE, Term};

use super::sides::Side;
use super::{Bindings, Rewriter};
use crate::{Head, Pattern};

#[derive(Clone)]
pub(super) struct Match {
    pub bindings: Bindings,
    /// The operands of the chain that the pattern took; none if it took the whole term.
    taken: SmallVec<[usize; 4]>,
    side: Option<Side>,
}

impl From<Bindings> for Match {
    fn from(bindings: Bindings) -> Self {
        Self { bindings, taken: SmallVec::new(), side: None }
    }
}

/// The operands of a chain in a term, and the law by which they may be picked.
#[derive(Clone, Copy)]
struct Chain<'a> {
    /// The rule's, which holds for the chains inside too.
    modulo: Modulo,
    law: Modulo,
    link: Head,
    operands: &'a [Term],
}

fn flattened(link: Head, pattern: &Pattern) -> Vec<&Pattern> {
    let (mut operands, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(next) = pending.pop() {
        match next {
            Pattern::Node(head, parts) if *head == link => pending.extend(parts.iter().rev()),
            _ => operands.push(next),
        }
    }
    operands
}

fn is_open(pattern: &Pattern, bindings: &Bindings) -> bool {
    match pattern {
        Pattern::Bind(slot) => bindings[slot.index()] == Term::NONE,
        _ => matches!(pattern, Pattern::Any),
    }
}

impl Rewriter<'_> {
    /// At the top, a chain in the pattern may take a part of the term's chain.
    pub(super) fn matches_modulo(
        &mut self,
        modulo: Modulo,
        pattern: &Pattern,
        term: Term,
        bindings: Bindings,
    ) -> Run<Vec<Match>> {
        if modulo == Modulo::Sides
            && let readings @ [_, ..] = &self.readings(pattern, term)[..]
        {
            let read = |&(side, equation)| {
                let mut found = Match { side: Some(side), ..bindings.clone().into() };
                self.matches(pattern, equation, &mut found.bindings).then_some(found)
            };
            return Ok(readings.iter().filter_map(read).collect());
        }
        let start = Match::from(bindings);
        let Some((link, law)) = self.chain_of(modulo, pattern) else {
            let found = self.whole(modulo, pattern, term, start.bindings)?;
            return Ok(found.into_iter().map(Match::from).collect());
        };
        let operands = self.chain_operands(link, term)?;
        let patterns = flattened(link, pattern);
        self.pick_all(Chain { modulo, law, link, operands: &operands }, &patterns, vec![start])
    }

    /// Puts `result` where the first operand that was taken stood.
    pub(super) fn put_back(&mut self, found: &Match, term: Term, result: Term) -> Run<Term> {
        if let Some(side) = found.side {
            return Ok(self.restated(side, term, result));
        }
        let Some(&first) = found.taken.iter().min() else { return Ok(result) };
        let link = self.terms.head(term);
        let mut operands = self.chain_operands(link, term)?;
        if operands.len() == found.taken.len() {
            return Ok(result);
        }
        let after = operands.split_off(first).into_iter().zip(first..);
        operands.extend(self.chain_operands(link, result)?);
        operands.extend(
            after.filter(|(_, index)| !found.taken.contains(index)).map(|(operand, _)| operand),
        );
        self.meter.charge(operands.len() as u64 * STORAGE)?;
        Ok(self.terms.chain(link, operands))
    }

    /// The head of the chain that `pattern` is, and the law that both the rule and that head allow.
    fn chain_of(&self, modulo: Modulo, pattern: &Pattern) -> Option<(Head, Modulo)> {
        let Pattern::Node(head, _) = *pattern else { return None };
        Some((head, self.terms.signature.law(head)?.min(modulo)))
            .filter(|_| modulo != Modulo::Sides)
    }

    fn chain_operands(&mut self, link: Head, term: Term) -> Run<Vec<Term>> {
        if self.terms.size(term) > strat_term::MAX_TERM_SIZE {
            return Err(strat_term::Halt::TermSize);
        }
        let operands = self.terms.operands(link, term);
        self.meter.charge(operands.len() as u64)?;
        Ok(operands)
    }

    /// The ways in which `pattern` matches all of `term`.
    fn whole(
        &mut self,
        modulo: Modulo,
        pattern: &Pattern,
        term: Term,
        mut bindings: Bindings,
    ) -> Run<Vec<Bindings>> {
        self.meter.charge(4 * STORAGE)?;
        if let Some((link, law)) = self.chain_of(modulo, pattern) {
            let operands = self.chain_operands(link, term)?;
            let chain = Chain { modulo, law, link, operands: &operands };
            return with_stack(|| self.whole_chain(chain, &flattened(link, pattern), bindings));
        }
        if pattern.parts().next().is_none() {
            let is_match = self.matches(pattern, term, &mut bindings);
            return Ok(is_match.then_some(bindings).into_iter().collect());
        }
        let Some(pieces) = self.take_apart(pattern, term) else { return Ok(Vec::new()) };
        let mut ways = vec![bindings];
        for (part, piece) in pattern.parts().zip(pieces) {
            for bindings in std::mem::take(&mut ways) {
                ways.extend(with_stack(|| self.whole(modulo, part, piece, bindings))?);
            }
        }
        Ok(ways)
    }

    /// Below the top nothing may be left over: the last unbound variable takes what is.
    fn whole_chain(
        &mut self,
        chain: Chain,
        patterns: &[&Pattern],
        bindings: Bindings,
    ) -> Run<Vec<Bindings>> {
        let count = chain.operands.len();
        let wide = patterns.iter().rposition(|pattern| is_open(pattern, &bindings));
        let (front, back) =
            wide.map_or((patterns, &[][..]), |at| (&patterns[..at], &patterns[at + 1..]));
        let mut ways = vec![Match::from(bindings)];
        if chain.law == Modulo::Ac {
            ways = self.pick_all(chain, &[front, back].concat(), ways)?;
        } else {
            ways = self.pick_all(chain, front, ways)?;
            ways.retain(|way| way.taken.first().is_none_or(|&first| first == 0));
            if !back.is_empty() {
                for mut way in std::mem::take(&mut ways) {
                    let before = std::mem::take(&mut way.taken);
                    let ends = self.pick_all(chain, back, vec![way])?.into_iter();
                    let ends = ends.filter(|end| {
                        end.taken.last() == Some(&(count - 1)) && end.taken[0] >= before.len()
                    });
                    ways.extend(ends.map(|end| Match {
                        taken: [&before[..], &end.taken].concat().into(),
                        ..end
                    }));
                }
            }
        }
        let mut found = Vec::new();
        for Match { mut bindings, taken, .. } in ways {
            self.meter.charge(count as u64 * STORAGE)?;
            let left = (0..count).filter(|index| !taken.contains(index));
            let rest = self.terms.chain(chain.link, left.map(|index| chain.operands[index]));
            let is_match = match wide {
                Some(at) => rest != Term::NONE && self.matches(patterns[at], rest, &mut bindings),
                None => rest == Term::NONE,
            };
            found.extend(is_match.then_some(bindings));
        }
        Ok(found)
    }

    fn pick_all(
        &mut self,
        chain: Chain,
        patterns: &[&Pattern],
        mut ways: Vec<Match>,
    ) -> Run<Vec<Match>> {
        let has_partner = |pattern: &&Pattern| {
            chain.operands.iter().any(|&operand| self.may_match(pattern, operand, false))
        };
        if patterns.len() > chain.operands.len() || !patterns.iter().all(has_partner) {
            return Ok(Vec::new());
        }
        for pattern in patterns {
            for way in std::mem::take(&mut ways) {
                self.pick(chain, pattern, way, &mut ways)?;
            }
        }
        Ok(ways)
    }

    /// Adds to `ways` each way in which `pattern` takes one more operand.
    fn pick(
        &mut self,
        chain: Chain,
        pattern: &Pattern,
        way: Match,
        ways: &mut Vec<Match>,
    ) -> Run<()> {
        let count = chain.operands.len();
        let candidates = match (chain.law, way.taken.last()) {
            (Modulo::Assoc, Some(&last)) => last + 1..count.min(last + 2),
            _ => 0..count,
        };
        self.meter.charge(candidates.len() as u64)?;
        let wanted = match pattern {
            Pattern::Bind(slot) if !is_open(pattern, &way.bindings) => {
                self.chain_operands(chain.link, way.bindings[slot.index()])?
            }
            _ => Vec::new(),
        };
        for index in candidates.filter(|index| !way.taken.contains(index)) {
            let operand = chain.operands[index];
            let taken = || way.taken.iter().copied().chain([index]).collect();
            if wanted.first() == Some(&operand) {
                self.meter.charge(STORAGE + (count * (wanted.len() - 1)) as u64)?;
                let way = Match { bindings: way.bindings.clone(), taken: taken(), side: None };
                ways.extend(
                    wanted[1..].iter().try_fold(way, |way, &next| take_equal(chain, way, next)),
                );
            } else if wanted.is_empty() && self.may_match(pattern, operand, false) {
                let found = self.whole(chain.modulo, pattern, operand, way.bindings.clone())?;
                ways.extend(found.into_iter().map(|bindings| Match {
                    bindings,
                    taken: taken(),
                    side: None,
                }));
            }
        }
        Ok(())
    }
}

/// A variable that is bound to a chain stands for all its operands.
fn take_equal(chain: Chain, mut way: Match, wanted: Term) -> Option<Match> {
    let is_it =
        |index: &usize| chain.operands.get(*index) == Some(&wanted) && !way.taken.contains(index);
    let index = match chain.law {
        Modulo::Sides | Modulo::Assoc => Some(way.taken.last()? + 1).filter(is_it)?,
        Modulo::Ac => (0..chain.operands.len()).find(is_it)?,
    };
    way.taken.push(index);
    Some(way)
}
