//! Drawing terms from generators.

use dashu_int::IBig;
use strat_syntax::ast::Difficulty;
use strat_term::{Dice, Run, Term};

use super::{Demand, FailedPart};
use crate::rewrite::{Environment, Rewriter};
use crate::{GeneratorId, Production};

/// How often a generator starts over when a condition fails.
const TRIES: usize = 1000;
/// A recursive generator that gets this deep starts over.
const DEEPEST: u32 = 24;

/// Where the drawing of one term stands.
pub(crate) struct Lottery {
    pub dice: Dice,
    difficulty: Difficulty,
    depth: u32,
}

impl Lottery {
    pub(crate) fn new(difficulty: Difficulty, seed: u64) -> Self {
        Self { dice: Dice::new(seed), difficulty, depth: 0 }
    }
}

impl Rewriter<'_> {
    /// A term from a generator without parameters, the same for the same seed.
    pub(crate) fn generate(
        &mut self,
        generator: GeneratorId,
        difficulty: Difficulty,
        seed: u64,
    ) -> Run<Option<Term>> {
        self.lottery = Lottery::new(difficulty, seed);
        self.draw(generator, &[])
    }

    pub(super) fn draw(&mut self, generator: GeneratorId, arguments: &[Term]) -> Run<Option<Term>> {
        let difficulty = self.lottery.difficulty;
        let suits = |production: &&Production| {
            production.difficulties.is_empty() || production.difficulties.contains(&difficulty)
        };
        let productions =
            self.program.generators[generator.index()].productions.iter().filter(suits);
        let total: u64 = productions.clone().map(|production| u64::from(production.weight)).sum();
        let tries = if self.lottery.depth < DEEPEST { TRIES } else { 0 };
        for _ in 0..tries {
            let mut lot = self.lottery.dice.below(total);
            let is_drawn = |production: &&Production| {
                lot.checked_sub(production.weight.into()).map(|left| lot = left).is_none()
            };
            let Some(Production { case, .. }) = productions.clone().find(is_drawn) else { break };
            let Some(bindings) = self.bind(case, arguments) else { continue };
            self.meter.charge(1)?;
            self.lottery.depth += 1;
            let outcome = self.conclude(case, bindings, Environment::default(), Demand::Random);
            self.lottery.depth -= 1;
            match outcome?.pop() {
                Some(Ok((term, _))) => return Ok(Some(term)),
                // Trying again at every level of a recursion would take exponential time.
                Some(Err(FailedPart::Result)) if self.lottery.depth > 0 => break,
                _ => {}
            }
        }
        Ok(None)
    }

    pub(super) fn draw_integer(&mut self, low: Term, high: Term) -> Option<Term> {
        let (low, high) = (self.terms.integer(low)?, self.terms.integer(high)?);
        let count = u64::try_from(high - &low + IBig::ONE).ok().filter(|&count| count > 0)?;
        Some(self.terms.number((low + self.lottery.dice.below(count)).into()))
    }
}
