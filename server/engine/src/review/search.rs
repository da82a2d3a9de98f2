//! Finding the habits that several changes share, among changes that share nothing.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;
use strat_term::{Dice, Terms};

use super::change::Change;
use super::habit::{Fit, Habit};
use crate::{Head, Term};

/// Seeds are pairs from this many of the largest groups of like changes.
const GROUPS: usize = 120;
const PAIRS: usize = 150;
/// In a larger group, a pair must have a third change with it before it is grown.
const SMALL_GROUP: usize = 16;
/// How many changes a habit is offered to grow by, and how many such offers a search makes.
const OFFERS: usize = 200;
const ALL_OFFERS: usize = 200_000;

/// The tops of both sides, without the parts that the change only moves.
fn signature(terms: &Terms, change: Change) -> Vec<Option<Head>> {
    let mut signature = Vec::new();
    for (side, other) in [(change.before, change.after), (change.after, change.before)] {
        let (kept, mut pending) = (terms.subterms(&[other]), vec![(side, 0)]);
        while let Some((part, depth)) = pending.pop() {
            let is_told = depth < 3
                && !terms.children(part).is_empty()
                && (depth == 0 && side == change.before || !kept.contains(&part));
            signature.push(is_told.then(|| terms.head(part)));
            pending.extend(
                terms.children(part).iter().filter(|_| is_told).map(|&child| (child, depth + 1)),
            );
        }
    }
    signature
}

/// Changes that begin with the same head.
struct Bucket<'a, 'p> {
    terms: &'a Terms<'p>,
    changes: &'a [Change],
}

impl Bucket<'_, '_> {
    fn support(&self, habit: &Habit) -> Vec<Change> {
        self.changes
            .iter()
            .copied()
            .filter(|&change| habit.fit(self.terms, change) == Fit::Whole)
            .collect()
    }

    /// `habit`, and the ever more general ones that more of the changes follow.
    fn grown(
        &self,
        habit: Habit,
        mut examples: Vec<Change>,
        offers: impl Iterator<Item = Change>,
    ) -> Vec<Habit> {
        let (mut support, mut stages) = (self.support(&habit).len(), vec![habit]);
        for offer in offers {
            if stages.last().is_some_and(|last| last.fit(self.terms, offer) == Fit::Whole) {
                continue;
            }
            examples.push(offer);
            let wider =
                Habit::of(self.terms, &examples).map(|wider| (self.support(&wider).len(), wider));
            match wider.filter(|wider| wider.0 > support) {
                Some((more, wider)) => {
                    support = more;
                    stages.push(wider);
                }
                None => drop(examples.pop()),
            }
        }
        stages
    }
}

/// The habits worth weighing. Most are too narrow, or chance.
pub(super) fn habits(
    terms: &Terms,
    changes: &IndexSet<Change>,
    dice: &mut Dice,
) -> IndexSet<Habit> {
    let (mut groups, mut buckets) = (IndexMap::<_, Vec<_>>::new(), IndexMap::<_, Vec<_>>::new());
    for &change in changes {
        groups.entry(signature(terms, change)).or_default().push(change);
        buckets.entry(terms.head(change.before)).or_default().push(change);
    }
    groups.sort_by(|_, one, _, other| other.len().cmp(&one.len()));
    let (mut found, mut offers_left) = (IndexSet::new(), ALL_OFFERS);
    for group in groups.values().take(GROUPS).filter(|group| group.len() > 1) {
        let bucket = Bucket { terms, changes: &buckets[&terms.head(group[0].before)] };
        let (mut tried, mut covered) = (FxHashSet::default(), FxHashSet::<Change>::default());
        for _ in 0..PAIRS {
            let mut pair = [(); 2].map(|()| dice.below(group.len() as u64) as usize);
            pair.sort_unstable();
            let seed = pair.map(|index| group[index]);
            if pair[0] == pair[1]
                || !tried.insert(pair)
                || seed.iter().all(|change| covered.contains(change))
            {
                continue;
            }
            let Some(habit) = Habit::of(terms, &seed) else { continue };
            if group.len() > SMALL_GROUP && bucket.support(&habit).len() < 3 {
                continue;
            }
            let offers = sample(group, dice).into_iter().chain(sample(bucket.changes, dice));
            let stages = bucket.grown(
                habit,
                seed.into(),
                offers.take(offers_left).inspect(|_| offers_left -= 1),
            );
            covered.extend(
                stages
                    .last()
                    .map(|last| bucket.support(last))
                    .filter(|support| support.len() > 3)
                    .unwrap_or_default(),
            );
            found.extend(stages);
        }
    }
    found
}

fn sample(all: &[Change], dice: &mut Dice) -> Vec<Change> {
    if all.len() <= OFFERS {
        all.into()
    } else {
        (0..OFFERS).filter_map(|_| dice.pick(all)).collect()
    }
}

/// The numbers in a term, which tell one coincidence from another.
pub(super) fn numbers(terms: &Terms, term: Term) -> Vec<Term> {
    terms.subterms(&[term]).into_iter().filter(|&part| terms.literal(part).is_some()).collect()
}
