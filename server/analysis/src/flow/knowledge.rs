//! The abstract domain of `abstract_run`: which parts of the strategy are known to have no complete
//! run, and where, because a `~` or `|>` has just found so.

use std::collections::BTreeMap;
use std::mem::discriminant;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};
use strat_engine::{Node, NodeId};
use strat_syntax::ast::Move;

use super::effects::Cells;
use super::subject::{MOST_NODES, Subject};

/// What is known of an ancestor is kept for the way back up, this many levels far.
const LEVELS: u8 = 3;
const MOST_FACTS: usize = 200;

/// A bit for each depth below a place. A full upper byte goes on for ever: only a recursion
/// fills it.
type Depths = u16;

fn one_level_down(depths: Depths) -> Depths {
    depths >> 1 | if depths >> 8 == 0xff { 0x8000 } else { 0 }
}

/// For an ancestor (0 is the focus) and a class, the depths below that ancestor at which the class
/// has no complete run, and the check that found that. No entry is without a depth.
type Table = BTreeMap<(u8, NodeId), (Depths, NodeId)>;

/// Classes in order, each with the depths at which it has no complete run.
type Refutation = SmallVec<[(NodeId, Depths); 2]>;

/// Equal knowledge is one value. The default knows nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Facts(usize);

pub(super) struct Knowledge<'s> {
    subject: &'s Subject<'s>,
    /// For each node that facts can be about, the first that is the same strategy.
    classes: Vec<Option<NodeId>>,
    /// For each node, what follows if it has no complete run.
    refutations: Vec<Refutation>,
    tables: IndexSet<Table, FxBuildHasher>,
    /// A run goes round several times.
    afters: FxHashMap<(NodeId, Facts), Facts>,
}

impl<'s> Knowledge<'s> {
    pub(super) fn new(subject: &'s Subject<'s>) -> Self {
        let checked = checked(subject);
        let classes = classes(subject, &checked);
        let refutations = refutations(subject, &classes, &checked);
        let (tables, afters) = (IndexSet::from_iter([Table::new()]), FxHashMap::default());
        Self { subject, classes, refutations, tables, afters }
    }

    pub(super) fn size(&self, facts: Facts) -> usize {
        self.tables[facts.0].len()
    }

    /// The check that found that `node` has no complete run at the focus.
    pub(super) fn refuter(&self, node: NodeId, facts: Facts) -> Option<NodeId> {
        let &(depths, check) = self.tables[facts.0].get(&(0, self.classes[node.index()]?))?;
        (depths & 1 == 1).then_some(check)
    }

    /// What is known once `check` has found that `node` has no complete run.
    pub(super) fn refuted(&mut self, node: NodeId, check: NodeId, facts: Facts) -> Facts {
        let mut table = self.tables[facts.0].clone();
        for &(class, depths) in &self.refutations[node.index()] {
            if depths != 0 {
                table.entry((0, class)).or_insert((0, check)).0 |= depths;
            }
        }
        self.shared(table)
    }

    /// What both know.
    pub(super) fn common(&mut self, one: Facts, other: Facts) -> Facts {
        if one == other || one == Facts::default() {
            return one;
        }
        let both = |(key, &(depths, check)): (&_, &(Depths, _))| {
            let common = depths & self.tables[other.0].get(key)?.0;
            (common != 0).then_some((*key, (common, check)))
        };
        self.shared(self.tables[one.0].iter().filter_map(both).collect())
    }

    /// What is known once the rule, check or move at `node` has passed.
    pub(super) fn after(&mut self, node: NodeId, before: Facts) -> Facts {
        if before == Facts::default() {
            return before;
        }
        if let Some(&known) = self.afters.get(&(node, before)) {
            return known;
        }
        let subject = self.subject;
        let mut facts = match subject.graph[node] {
            Node::Rule(_) => self.unaffected_by(subject.writes(node), before),
            Node::Move(Move::Up) => self.up(before),
            Node::Move(Move::Left | Move::Right) => {
                let above = self.up(before);
                self.down(above)
            }
            Node::Move(Move::Down | Move::Downs) | Node::DownTo(_) => self.down(before),
            _ => before,
        };
        // If `node <*> rest` had no run, `rest` has none now.
        let is_down =
            matches!(subject.graph[node], Node::Move(Move::Down | Move::Downs) | Node::DownTo(_));
        for (rest, check) in self.remainders(node, before) {
            facts = self.refuted(rest, check, facts);
            if let Some(body) = subject.before_up(rest).filter(|_| is_down) {
                facts = self.refuted(body, check, facts);
            }
        }
        self.afters.insert((node, before), facts);
        facts
    }

    fn remainders(&self, node: NodeId, facts: Facts) -> Vec<(NodeId, NodeId)> {
        let own = self.classes[node.index()];
        let remainder = |(&(level, class), &(depths, check)): (&(u8, NodeId), &(Depths, _))| {
            let Node::Sequence([first, rest]) = self.subject.graph[class] else { return None };
            let starts_so =
                own.is_some() && self.classes[self.subject.target(first).index()] == own;
            (level == 0 && depths & 1 == 1 && starts_so).then_some((rest, check))
        };
        self.tables[facts.0].iter().filter_map(remainder).collect()
    }

    fn unaffected_by(&mut self, writes: Cells, facts: Facts) -> Facts {
        if writes.overlaps(Cells::TERM) {
            return Facts::default();
        }
        let mut table = self.tables[facts.0].clone();
        table.retain(|&(_, class), _| !self.subject.reads(class).overlaps(writes));
        self.shared(table)
    }

    fn up(&mut self, facts: Facts) -> Facts {
        let lowered =
            |(&(level, class), &fact): (&(u8, _), &_)| Some(((level.checked_sub(1)?, class), fact));
        self.shared(self.tables[facts.0].iter().filter_map(lowered).collect())
    }

    fn down(&mut self, facts: Facts) -> Facts {
        let mut table = Table::new();
        for (&(level, class), &(depths, check)) in &self.tables[facts.0] {
            table.extend((level < LEVELS).then_some(((level + 1, class), (depths, check))));
            if level == 0 && one_level_down(depths) != 0 {
                table.insert((0, class), (one_level_down(depths), check));
            }
        }
        self.shared(table)
    }

    fn shared(&mut self, table: Table) -> Facts {
        Facts(self.tables.insert_full(table).0)
    }
}

/// The parts that have no complete run if `node` has none, and how many levels down that is.
fn implied(subject: &Subject, node: NodeId) -> Option<(SmallVec<[NodeId; 4]>, u32)> {
    match subject.graph[node] {
        Node::Sequence([first, rest]) if subject.always_succeeds(rest) => {
            Some((smallvec![first], 0))
        }
        Node::Sequence(_) => Some((smallvec![subject.tried_on_children(node)?], 1)),
        Node::Not(_) | Node::Interleave(_) => None,
        ref other => (!other.parts().is_empty()).then(|| (SmallVec::from_slice(other.parts()), 0)),
    }
}

/// Facts are about the nodes that `implied` cannot take apart.
fn classes(subject: &Subject, checked: &[NodeId]) -> Vec<Option<NodeId>> {
    let graph = &subject.graph;
    let is_whole =
        |&node: &NodeId| !graph[node].parts().is_empty() && implied(subject, node).is_none();
    // In a large graph only rules, checks and moves are told apart, as comparing is quadratic.
    let has_sequences =
        subject.is_undisturbed() && graph.ids().len() <= MOST_NODES && checked.iter().any(is_whole);
    let mut known =
        FxHashMap::<_, SmallVec<[NodeId; 4]>>::with_capacity_and_hasher(28, FxBuildHasher);
    let class = |node: NodeId| {
        let is_leaf = graph[node].parts().is_empty();
        // A parameter may take steps even where it has no complete run, and may move the focus.
        if !(is_leaf || has_sequences && implied(subject, node).is_none())
            || subject.has_parameter(node)
        {
            return None;
        }
        let first = subject.target(graph[node].parts().first().copied().unwrap_or(node));
        let rule = if let Node::Rule(rule) = graph[first] { Some(rule) } else { None };
        let alike = known
            .entry((discriminant(&graph[node]), discriminant(&graph[first]), rule))
            .or_default();
        let same = alike.iter().rev().take(32).copied().find(|&other| subject.same(node, other));
        alike.extend(same.is_none().then_some(node));
        same.or(Some(node))
    };
    graph.ids().map(class).collect()
}

/// What a check is about, with its parts, from the highest down. Nothing else is ever refuted.
fn checked(subject: &Subject) -> Vec<NodeId> {
    let subjects = subject.graph.ids().filter_map(|node| match subject.graph[node] {
        Node::Not(part) | Node::OrElse([part, _]) => Some(part),
        _ => None,
    });
    let mut checked = Vec::from_iter(subject.reached(subjects, |_| true));
    checked.sort_unstable_by(|left, right| right.cmp(left));
    checked
}

fn refutations(
    subject: &Subject,
    classes: &[Option<NodeId>],
    checked: &[NodeId],
) -> Vec<Refutation> {
    let own = |class: &Option<NodeId>| Refutation::from_iter(class.map(|class| (class, 1)));
    let mut all: Vec<_> = classes.iter().map(own).collect();
    let implied: Vec<_> =
        checked.iter().filter_map(|&node| Some((node, implied(subject, node)?))).collect();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (node, (parts, levels)) in &implied {
            let mut refuted = std::mem::take(&mut all[node.index()]);
            for &(class, depths) in
                parts.iter().flat_map(|part| &all[part.index()]).take(MOST_FACTS)
            {
                let place = refuted.binary_search_by_key(&class, |entry| entry.0);
                let place = place.unwrap_or_else(|gap| {
                    refuted.insert(gap, (class, 0));
                    gap
                });
                let known = &mut refuted[place].1;
                has_grown |= *known | depths << levels != *known;
                *known |= depths << levels;
            }
            all[node.index()] = refuted;
        }
    }
    all
}
