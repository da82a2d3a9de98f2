//! Where the focus is, relative to where it was.

use strat_engine::NodeId;
use strat_syntax::ast::Move;

/// The analyses follow the focus this far in each direction, which makes their sets finite.
pub(super) const FURTHEST: usize = 5;
const ANY: u8 = u8::MAX;

/// Something that was true on the way: `node` has a run at `path`, or has none.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Condition {
    pub node: NodeId,
    pub holds: bool,
    pub path: Path,
}

/// Up some levels, then along the neighbours, then down through some children.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Path {
    depth: u8,
    up: u8,
    sideways: i8,
    /// The first `depth` count, and the others are 0. `ANY` stands for any child.
    down: [u8; FURTHEST],
}

impl Path {
    pub(super) const HERE: Self = Self { depth: 0, up: 0, sideways: 0, down: [0; FURTHEST] };

    pub(super) fn of(direction: Move) -> Self {
        match direction {
            Move::Up => Self { up: 1, ..Self::HERE },
            Move::Down => Self::child(Some(0)),
            Move::Downs => Self::child(None),
            Move::Left => Self { sideways: -1, ..Self::HERE },
            Move::Right => Self { sideways: 1, ..Self::HERE },
        }
    }

    pub(super) fn child(index: Option<u8>) -> Self {
        let mut path = Self { depth: 1, ..Self::HERE };
        path.down[0] = index.unwrap_or(ANY);
        path
    }

    /// A number that sorts as the path does, and faster.
    pub(super) fn key(self) -> u64 {
        let [a, b, c, d, e] = self.down;
        u64::from_be_bytes([
            self.depth,
            self.up,
            self.sideways.cast_unsigned() ^ 0x80,
            a,
            b,
            c,
            d,
            e,
        ])
    }

    /// How many levels down it leads.
    pub(super) fn level(self) -> i8 {
        self.depth as i8 - self.up as i8
    }

    /// `None` if that is too far to follow, or left of a first child.
    #[inline]
    pub(super) fn then(self, next: Self) -> Option<Self> {
        match (self, next) {
            (Self::HERE, only) | (only, Self::HERE) => Some(only),
            _ => self.joined(next),
        }
    }

    fn joined(mut self, next: Self) -> Option<Self> {
        if next.up > self.depth {
            (self.up, self.sideways) = (self.up + next.up - self.depth, 0);
        }
        let kept = usize::from(self.depth.saturating_sub(next.up));
        match self.down[..kept].last_mut() {
            None => self.sideways += next.sideways,
            Some(&mut ANY) => {}
            Some(index) => {
                *index = index
                    .checked_add_signed(next.sideways)
                    .filter(|&moved| next.sideways <= 0 || usize::from(moved) < FURTHEST)?
            }
        }
        let depth = kept + usize::from(next.depth);
        self.down = std::array::from_fn(|level| {
            level.checked_sub(kept).map_or(self.down[level], |below| next.down[below])
        });
        self.depth = depth as u8;
        (depth.max(self.up.max(self.sideways.unsigned_abs()).into()) <= FURTHEST).then_some(self)
    }

    /// Whether there is a term, and a focus in it, from which both lead to the same place.
    pub(super) fn may_meet(self, other: Self) -> bool {
        let (high, low) = if self.up >= other.up { (self, other) } else { (other, self) };
        // Coming down from higher up, any children may be the ones that lead back.
        let Some(rest) = high.down[..high.depth.into()].get(usize::from(high.up - low.up)..) else {
            return false;
        };
        let agree = |(left, right): (&u8, &u8)| left == right || *left == ANY || *right == ANY;
        let is_aligned =
            if high.up == low.up { high.sideways == low.sideways } else { high.sideways == 0 };
        is_aligned && rest.len() == low.depth.into() && rest.iter().zip(&low.down).all(agree)
    }
}
