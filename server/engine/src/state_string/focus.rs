//! Format 1 does not record the `n` of a `Down(n)`. But a position that went down to another child
//! than the strategy now names gives the edit away by its focus.

use rustc_hash::FxHashSet;
use strat_syntax::ast::Move;

use crate::exercise::Exercise;
use crate::machine::{Machine, Position, Task};
use crate::program::{Expr, NodeId};
use crate::strategy::Node;

/// Further up than this, nothing is known. It keeps the analysis linear.
const LEVELS: usize = 8;

/// The last indices of every location at which a part can begin, the lowest first.
type Suffix = [Option<u32>; LEVELS];

/// `false` only if no run of this strategy can have the focus of one of the positions.
pub(super) fn may_be_here(exercise: &Exercise, machine: &Machine, positions: &[Position]) -> bool {
    if !exercise.plan.parts.iter().any(|part| matches!(part.node, Node::DownTo(_))) {
        return true;
    }
    let suffixes = suffixes(exercise);
    let location = |position: &Position| machine.zipper.location(position.cursor);
    let mut sides: Vec<_> = positions.iter().map(|each| (location(each), each.stack)).collect();
    let mut seen = FxHashSet::default();
    while let Some((mut location, stack)) = sides.pop() {
        // The focus can be followed down the stack for as long as the tasks only climb or return.
        for (task, below) in machine.stacks.tasks(stack).take_while(|&task| seen.insert(task)) {
            let node = match task {
                Task::Leave(_) | Task::EndAtomic => continue,
                Task::Run(node) | Task::Up(node) => node,
                Task::Join(join) => {
                    let join = machine.stacks.join(join);
                    sides.extend(join.waiting.clone());
                    sides.push((join.origin.clone(), below));
                    break;
                }
            };
            let mut pairs = suffixes[node.index()].iter().flatten().zip(location.iter().rev());
            if pairs.any(|(known, index)| known.is_some_and(|known| known != *index)) {
                return false;
            }
            if task == Task::Up(node) {
                location.pop();
            } else if !exercise.plan[node].is_contained {
                break;
            }
        }
    }
    true
}

fn suffixes(exercise: &Exercise) -> Vec<Option<Suffix>> {
    let plan = &exercise.plan;
    let mut known: Vec<Option<Suffix>> = vec![None; plan.parts.len()];
    let mut pending = vec![(plan.root, Suffix::default())];
    while let Some((node, new)) = pending.pop() {
        let common = known[node.index()].map_or(new, |old| {
            std::array::from_fn(|level| old[level].filter(|_| old[level] == new[level]))
        });
        if known[node.index()].replace(common) == Some(common) {
            continue;
        }
        match plan[node].node {
            Node::Sequence([first, rest]) => {
                pending.extend([(first, common), (rest, after(exercise, first, common))]);
            }
            ref other => pending.extend(other.parts().iter().map(|&part| (part, common))),
        }
    }
    known
}

fn after(exercise: &Exercise, node: NodeId, mut suffix: Suffix) -> Suffix {
    let index = match exercise.plan[node].node {
        _ if exercise.plan[node].is_contained => return suffix,
        Node::Move(Move::Up) => return std::array::from_fn(|level| *suffix.get(level + 1)?),
        Node::DownTo(query) => match &exercise.program.queries[query.index()] {
            Expr::Number(index) => u32::try_from(index.numerator()).ok(),
            _ => None,
        },
        Node::Move(Move::Down | Move::Downs) => None,
        _ => return Suffix::default(),
    };
    suffix.rotate_right(1);
    suffix[0] = index;
    suffix
}
