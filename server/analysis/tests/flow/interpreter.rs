//! Every run of a strategy, one small step at a time, with what happened on the way.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;

/// The rules that [`World::after`] implements.
pub(crate) const RULES: &str = "
symbol node(l, r)
fn strip(node(0, b)) = b
fn keep(t) = t
rule Lower: n => {n - 1} if isInteger(n) && n > 0
rule Pick: node(a, b) => a if a != b | node(a, b) => b if a != b
rule Spend: node(a, _) => a if get(n, 0) > 0 unset n
rule Any: t => t
minor rule Strip: t => strip(t)
minor rule Earn: t => t if get(m, 0) = 0 set m = 1
minor rule Keep: t => keep(t)
minor rule Count: t => t set n = get(n, 0) + 1
minor rule Zero: t => 0
";
const MAJOR: [&str; 4] = ["Lower", "Pick", "Spend", "Any"];
const FEW: &str = "check(get(n, 0) < 2)";
const POOR: &str = "check(get(m, 0) = 0)";
const LEAF: &str = "check(isInteger(it))";
pub(crate) const CHECKS: [&str; 3] = [FEW, POOR, LEAF];

/// Sets of what can be read and written.
const TERM: u8 = 1;
const N: u8 = 2;
const M: u8 = 4;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tree {
    Leaf(u8),
    Node(Rc<[Tree; 2]>),
}

impl Tree {
    pub(crate) fn at(&self, path: &[usize]) -> Option<&Self> {
        match (self, path) {
            (_, []) => Some(self),
            (Self::Node(parts), [index, rest @ ..]) => parts.get(*index)?.at(rest),
            (Self::Leaf(_), _) => None,
        }
    }

    fn with(&self, path: &[usize], new: Self) -> Self {
        let (Self::Node(parts), [index, rest @ ..]) = (self, path) else { return new };
        let mut parts = (**parts).clone();
        parts[*index] = parts[*index].with(rest, new);
        Self::Node(parts.into())
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct World {
    pub term: Tree,
    pub path: Vec<usize>,
    pub n: u8,
    pub m: bool,
}

impl World {
    /// What a rule, a move or a check leads to.
    fn after(&self, word: &str) -> Vec<Self> {
        let focus = self.term.at(&self.path).unwrap();
        let parts: &[Tree] = if let Tree::Node(parts) = focus { &parts[..] } else { &[] };
        let put =
            |new: &Tree| Self { term: self.term.with(&self.path, new.clone()), ..self.clone() };
        let go = |above: &[usize], below: &[usize]| Self {
            path: [above, below].concat(),
            ..self.clone()
        };
        match (word, focus, parts, self.path.split_last()) {
            ("Lower", Tree::Leaf(number @ 1..), ..) => vec![put(&Tree::Leaf(number - 1))],
            ("Pick", _, [left, right], _) if left != right => parts.iter().map(put).collect(),
            ("Spend", _, [left, _], _) if self.n > 0 => vec![Self { n: 0, ..put(left) }],
            ("Strip", _, [Tree::Leaf(0), right], _) => vec![put(right)],
            ("Earn", ..) if !self.m => vec![Self { m: true, ..self.clone() }],
            // Nothing tells 2 from more.
            ("Count", ..) => vec![Self { n: (self.n + 1).min(2), ..self.clone() }],
            ("Zero", ..) => vec![put(&Tree::Leaf(0))],
            ("Any" | "Keep" | "succeed", ..) | (LEAF, Tree::Leaf(_), ..) => vec![self.clone()],
            (FEW, ..) if self.n < 2 => vec![self.clone()],
            (POOR, ..) if !self.m => vec![self.clone()],
            ("Down", Tree::Node(_), ..) => vec![go(&self.path, &[0])],
            ("Downs", Tree::Node(_), ..) => vec![go(&self.path, &[0]), go(&self.path, &[1])],
            ("Up", _, _, Some((_, above))) => vec![go(above, &[])],
            ("Right", _, _, Some((0, above))) => vec![go(above, &[1])],
            _ => Vec::new(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Plan {
    Word(&'static str),
    Not(Rc<Plan>),
    Label(usize, Rc<Plan>),
    Leave(usize),
    Sequence(Rc<Plan>, Rc<Plan>),
    Choice(Rc<Plan>, Rc<Plan>),
    OrElse(Rc<Plan>, Rc<Plan>),
    Fix(Rc<Plan>),
    /// The variable of the nearest `Fix`.
    Again,
}

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => write!(formatter, "{word}"),
            Self::Not(part) => write!(formatter, "~{part}"),
            Self::Label(number, part) => write!(formatter, "label l{number} ({part})"),
            Self::Leave(_) => unreachable!("it is never written"),
            Self::Sequence(left, right) => write!(formatter, "({left} <*> {right})"),
            Self::Choice(left, right) => write!(formatter, "({left} <|> {right})"),
            Self::OrElse(left, right) => write!(formatter, "({left} |> {right})"),
            Self::Fix(body) => write!(formatter, "(fix x. {body})"),
            Self::Again => write!(formatter, "x"),
        }
    }
}

impl Plan {
    pub(crate) fn all(self: &Rc<Self>) -> Vec<Rc<Self>> {
        let inside = match &**self {
            Self::Word(_) | Self::Leave(_) | Self::Again => Vec::new(),
            Self::Not(part) | Self::Label(_, part) | Self::Fix(part) => part.all(),
            Self::Sequence(left, right) | Self::Choice(left, right) | Self::OrElse(left, right) => {
                [left.all(), right.all()].concat()
            }
        };
        [vec![self.clone()], inside].concat()
    }

    fn unfolded(&self, whole: &Rc<Self>) -> Rc<Self> {
        let of = |part: &Rc<Self>| part.unfolded(whole);
        Rc::new(match self {
            Self::Again => return whole.clone(),
            Self::Not(part) => Self::Not(of(part)),
            Self::Label(number, part) => Self::Label(*number, of(part)),
            Self::Sequence(left, right) => Self::Sequence(of(left), of(right)),
            Self::Choice(left, right) => Self::Choice(of(left), of(right)),
            Self::OrElse(left, right) => Self::OrElse(of(left), of(right)),
            Self::Word(_) | Self::Leave(_) | Self::Fix(_) => self.clone(),
        })
    }

    fn reads(self: &Rc<Self>) -> u8 {
        let of = |part: &Rc<Self>| match **part {
            Self::Word(FEW) => N,
            Self::Word(POOR) => M,
            Self::Word("Spend" | "Count") => TERM | N,
            Self::Word("Earn") => TERM | M,
            Self::Word("succeed" | "fail") => 0,
            Self::Word(_) => TERM,
            _ => 0,
        };
        self.all().iter().map(of).fold(0, |all, more| all | more)
    }
}

/// A loop that was entered since the last progress, and what the way since has read and written.
#[derive(Clone)]
struct Lap {
    head: Rc<Plan>,
    path: Vec<usize>,
    reads: u8,
    writes: u8,
}

#[derive(Clone)]
struct Position {
    world: World,
    /// What remains, the next part last.
    rest: Vec<Rc<Plan>>,
    laps: Vec<Lap>,
    /// Which branch was taken at each choice since the last major rule.
    branches: Vec<bool>,
}

/// What the runs so far have shown.
#[derive(Default)]
pub(crate) struct Observer {
    pub fuel: usize,
    /// The labels in which a step was taken, and those that were left.
    pub entered: BTreeSet<usize>,
    pub passed: BTreeSet<usize>,
    /// A loop came round to its place with no major rule and no minor rule that can fail.
    pub has_idled: bool,
    /// And nothing on the way changed what a check or a move on it reads.
    pub has_idled_unguarded: bool,
    /// One position had two ways to the same rule at the same place.
    pub has_two_ways: bool,
}

impl Observer {
    /// Follows every run, and says whether one is complete. `None` if a loop or the fuel prevents it.
    pub(crate) fn run(&mut self, plan: &Rc<Plan>, world: &World) -> Option<bool> {
        let start = Position {
            world: world.clone(),
            rest: vec![plan.clone()],
            laps: Vec::new(),
            branches: Vec::new(),
        };
        self.explore(start, false)
    }

    fn explore(&mut self, start: Position, is_check: bool) -> Option<bool> {
        let (mut steps, mut pending, mut has_end) = (Vec::new(), vec![start], false);
        while let Some(mut here) = pending.pop() {
            self.fuel = self.fuel.checked_sub(1)?;
            match here.rest.pop() {
                None => has_end = true,
                Some(next) => match *next {
                    Plan::Word(rule) if MAJOR.contains(&rule) => steps.push((rule, here)),
                    _ => pending.extend(self.minor_step(&next, here, is_check)?),
                },
            }
        }
        let mut ways = BTreeMap::new();
        for (rule, here) in steps {
            for world in here.world.after(rule) {
                if !is_check {
                    let first =
                        ways.entry((rule, world.path.clone())).or_insert(here.branches.clone());
                    self.has_two_ways |= *first != here.branches;
                    let open = here.rest.iter().filter_map(|part| {
                        if let Plan::Leave(label) = **part { Some(label) } else { None }
                    });
                    self.entered.extend(open);
                }
                let next = Position {
                    world,
                    rest: here.rest.clone(),
                    laps: Vec::new(),
                    branches: Vec::new(),
                };
                has_end |= strat_syntax::with_stack(|| self.explore(next, is_check))?;
            }
        }
        Some(has_end)
    }

    fn minor_step(
        &mut self,
        next: &Rc<Plan>,
        mut here: Position,
        is_check: bool,
    ) -> Option<Vec<Position>> {
        let then = |here: &Position, branch: Option<bool>, parts: &[&Rc<Plan>]| {
            let mut onward = here.clone();
            onward.rest.extend(parts.iter().rev().copied().cloned());
            onward.branches.extend(branch);
            onward
        };
        Some(match &**next {
            Plan::Word(word) => {
                let (reads, writes) = match *word {
                    "Count" => (0, N),
                    "Zero" => (0, TERM),
                    "Keep" | "Up" => (0, 0),
                    _ => (next.reads(), 0),
                };
                here.laps.retain(|_| !["Strip", "Earn"].contains(word));
                here.laps.iter_mut().for_each(|lap| {
                    (lap.reads, lap.writes) = (lap.reads | reads, lap.writes | writes)
                });
                here.world
                    .after(word)
                    .into_iter()
                    .map(|world| Position { world, ..here.clone() })
                    .collect()
            }
            Plan::Not(part) => {
                let trial = Position { rest: vec![part.clone()], ..here.clone() };
                here.laps.iter_mut().for_each(|lap| lap.reads |= part.reads());
                Vec::from_iter(
                    (!strat_syntax::with_stack(|| self.explore(trial, true))?).then_some(here),
                )
            }
            Plan::Label(number, part) => {
                vec![then(&here, None, &[part, &Plan::Leave(*number).into()])]
            }
            Plan::Leave(number) => {
                self.passed.extend((!is_check).then_some(*number));
                vec![here]
            }
            Plan::Sequence(left, right) => vec![then(&here, None, &[left, right])],
            Plan::Choice(left, right) => {
                vec![then(&here, Some(false), &[left]), then(&here, Some(true), &[right])]
            }
            Plan::OrElse(left, right) => {
                let check = Plan::Not(left.clone()).into();
                vec![then(&here, Some(false), &[left]), then(&here, Some(true), &[&check, right])]
            }
            Plan::Fix(body) => {
                let path = here.world.path.clone();
                for lap in
                    here.laps.iter().filter(|lap| Rc::ptr_eq(&lap.head, next) && lap.path == path)
                {
                    self.has_idled = true;
                    self.has_idled_unguarded |= lap.reads & lap.writes == 0;
                }
                if self.has_idled_unguarded {
                    return None;
                }
                here.laps.push(Lap { head: next.clone(), path, reads: 0, writes: 0 });
                vec![then(&here, None, &[&body.unfolded(next)])]
            }
            Plan::Again => unreachable!("it has been unfolded"),
        })
    }
}
