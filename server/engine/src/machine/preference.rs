//! `S </> T`: a topological sort of the steps, by the sides that each of them passed.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use strat_term::{Meter, Run};

use crate::NodeId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Side {
    Preferred,
    Other,
}

/// The sides taken since the last step. The default is none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Trail(u32);

#[derive(Default)]
pub(super) struct Trails(IndexSet<(Trail, NodeId, Side), FxBuildHasher>);

/// A loop of minor rules around a `</>` would otherwise make a new trail in each round.
const LONGEST: usize = 64;

impl Trails {
    pub(super) fn extended(&mut self, trail: Trail, choice: NodeId, side: Side) -> Trail {
        if self.backwards(trail).filter(|&(earlier, _)| earlier == choice).count() >= LONGEST {
            return trail;
        }
        Trail(self.0.insert_full((trail, choice, side)).0 as u32 + 1)
    }

    fn backwards(&self, trail: Trail) -> impl Iterator<Item = (NodeId, Side)> {
        let link = |trail: Trail| Some(self.0[trail.0.checked_sub(1)? as usize]);
        std::iter::successors(link(trail), move |&(earlier, ..)| link(earlier))
            .map(|(_, choice, side)| (choice, side))
    }

    /// Reorders `items`, which are in rule order, as little as the preferences allow.
    pub(super) fn sort<T>(
        &self,
        items: Vec<T>,
        trail: impl Fn(&T) -> Trail,
        meter: &mut Meter,
    ) -> Run<Vec<T>> {
        let mut kinds = IndexSet::<Trail, FxBuildHasher>::default();
        let mut items: Vec<_> =
            items.into_iter().map(|item| (kinds.insert_full(trail(&item)).0, item)).collect();
        let forwards =
            |&trail: &Trail| self.backwards(trail).collect::<Vec<_>>().into_iter().rev().collect();
        let sides: Vec<Vec<_>> = kinds.iter().map(forwards).collect();
        meter.charge(
            sides.iter().map(|own| (1 + own.len() * sides.len()) as u64).sum::<u64>()
                + items.len().pow(2) as u64,
        )?;
        let followers =
            |own: &Vec<_>| (0..sides.len()).filter(|&other| precedes(own, &sides[other])).collect();
        let followers: Vec<Vec<usize>> = sides.iter().map(followers).collect();
        let mut waits_for = vec![0usize; sides.len()];
        items
            .iter()
            .flat_map(|(kind, _)| &followers[*kind])
            .for_each(|&follower| waits_for[follower] += 1);
        let mut sorted = Vec::with_capacity(items.len());
        while !items.is_empty() {
            let (kind, item) =
                items.remove(items.iter().position(|(kind, _)| waits_for[*kind] == 0).unwrap_or(0));
            followers[kind].iter().for_each(|&follower| waits_for[follower] -= 1);
            sorted.push(item);
        }
        Ok(sorted)
    }
}

/// At the first `</>` where the two part ways, `own` took the preferred side.
fn precedes(own: &[(NodeId, Side)], mut other: &[(NodeId, Side)]) -> bool {
    for &(choice, side) in own {
        let Some(index) = other.iter().position(|&(theirs, _)| theirs == choice) else { continue };
        if side != other[index].1 {
            return side == Side::Preferred;
        }
        other = &other[index + 1..];
    }
    false
}
