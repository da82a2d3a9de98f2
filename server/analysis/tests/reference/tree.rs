//! The terms and rules of the reference interpreter, in Strat and in Rust.

use std::fmt;
use std::rc::Rc;

/// The rules that [`apply`] implements, in their order.
pub(crate) const RULES: &str = "
symbol node(l, r)
rule Lower: n => {n - 1} if isInteger(n) && n > 0
rule Pick: node(a, b) => a | node(a, b) => b
rule Order: node(a, b) => node(b, a) if isInteger(a) && isInteger(b) && a > b
rule Spend: node(a, _) => a if get(coin, false) unset coin
minor rule Earn: t => t if ~get(coin, false) set coin = true
minor rule Drop: node(0, b) => b
";
/// The function that [`Tree::cleaned`] implements.
pub(crate) const CLEANUP: &str = "
fn clean(node(1, b)) = clean(b)
fn clean(node(a, b)) = node(clean(a), clean(b))
fn clean(t) = t
";
pub(crate) const RULE_NAMES: [&str; 6] = ["Lower", "Pick", "Order", "Spend", "Earn", "Drop"];
pub(crate) const MAJOR_RULES: usize = 4;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tree {
    Leaf(u8),
    Node(Rc<[Tree; 2]>),
}

impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Leaf(number) => number.fmt(formatter),
            Self::Node(parts) => write!(formatter, "node({}, {})", parts[0], parts[1]),
        }
    }
}

impl Tree {
    pub(crate) fn at(&self, path: &[u32]) -> Option<&Self> {
        match (self, path) {
            (_, []) => Some(self),
            (Self::Node(parts), [index, rest @ ..]) => parts.get(*index as usize)?.at(rest),
            _ => None,
        }
    }

    pub(crate) fn with(&self, path: &[u32], new: Self) -> Self {
        let (Self::Node(parts), [index, rest @ ..]) = (self, path) else { return new };
        let mut parts = (**parts).clone();
        parts[*index as usize] = parts[*index as usize].with(rest, new);
        Self::Node(parts.into())
    }

    pub(crate) fn cleaned(&self) -> Self {
        match self {
            Self::Node(parts) if parts[0] == Self::Leaf(1) => parts[1].cleaned(),
            Self::Node(parts) => Self::Node(parts.each_ref().map(Self::cleaned).into()),
            leaf => leaf.clone(),
        }
    }
}

pub(crate) fn apply(rule: usize, focus: &Tree, coin: bool) -> Vec<(Tree, bool)> {
    let parts: &[Tree] = if let Tree::Node(parts) = focus { &parts[..] } else { &[] };
    match (RULE_NAMES[rule], focus, parts) {
        ("Lower", Tree::Leaf(number @ 1..), _) => vec![(Tree::Leaf(number - 1), coin)],
        ("Pick", _, [left, right]) => vec![(left.clone(), coin), (right.clone(), coin)],
        ("Order", _, [left @ Tree::Leaf(_), right @ Tree::Leaf(_)]) if left > right => {
            vec![(Tree::Node([right.clone(), left.clone()].into()), coin)]
        }
        ("Spend", _, [left, _]) if coin => vec![(left.clone(), false)],
        ("Earn", ..) if !coin => vec![(focus.clone(), true)],
        ("Drop", _, [Tree::Leaf(0), right]) => vec![(right.clone(), coin)],
        _ => Vec::new(),
    }
}
