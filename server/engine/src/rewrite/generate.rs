//! Drawing terms from generators.

use dashu_int::IBig;
use strat_syntax::ast::Difficulty;

use super::{Demand, Environment, Obstacle, Rewriter};
use crate::budget::Run;
use crate::term::Term;
use crate::{GeneratorId, Production};

/// How often a generator starts over when a condition fails.
const TRIES: usize = 1000;
/// A recursive generator that gets this deep starts over.
const DEEPEST: u32 = 24;

/// SplitMix64. It is written out here because a seed must give the same term in every release.
#[derive(Debug, Clone)]
pub(crate) struct Dice {
    state: u64,
    pub difficulty: Difficulty,
    depth: u32,
}

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self { state: seed, difficulty: Difficulty::Medium, depth: 0 }
    }

    pub(crate) fn roll(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// A number from 0 up to but not including `bound`.
    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.roll()) * u128::from(bound)) >> 64) as u64
    }

    pub(crate) fn pick<T: Clone>(&mut self, among: &[T]) -> Option<T> {
        among.get(self.below(among.len() as u64) as usize).cloned()
    }
}

impl Rewriter<'_> {
    pub(crate) fn draw(&mut self, generator: GeneratorId, arguments: &[Term]) -> Run<Option<Term>> {
        let difficulty = self.dice.difficulty;
        let suits = |production: &&Production| {
            production.difficulties.is_empty() || production.difficulties.contains(&difficulty)
        };
        let productions =
            self.program.generators[generator.index()].productions.iter().filter(suits);
        let total: u64 = productions.clone().map(|production| u64::from(production.weight)).sum();
        let tries = if self.dice.depth < DEEPEST { TRIES } else { 0 };
        for _ in 0..tries {
            let mut lot = self.dice.below(total);
            let is_drawn = |production: &&Production| {
                lot.checked_sub(production.weight.into()).map(|left| lot = left).is_none()
            };
            let Some(Production { case, .. }) = productions.clone().find(is_drawn) else { break };
            let Some(bindings) = self.bind(case, arguments) else { continue };
            self.meter.charge(1)?;
            self.dice.depth += 1;
            let outcome = self.conclude(case, bindings, Environment::default(), Demand::Random);
            self.dice.depth -= 1;
            match outcome?.pop() {
                Some(Ok((term, _))) => return Ok(Some(term)),
                // Trying again at every level of a recursion would take exponential time.
                Some(Err(Obstacle::Result)) if self.dice.depth > 0 => break,
                _ => {}
            }
        }
        Ok(None)
    }

    pub(super) fn draw_integer(&mut self, low: Term, high: Term) -> Option<Term> {
        let (low, high) = (self.terms.integer(low)?, self.terms.integer(high)?);
        let count = u64::try_from(high - &low + IBig::ONE).ok().filter(|&count| count > 0)?;
        Some(self.terms.number((low + self.dice.below(count)).into()))
    }
}
