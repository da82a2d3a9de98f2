//! The semantics, read literally: plain trees, substitution for `fix`, and nothing remembered.

use std::cell::Cell;
use std::collections::BTreeSet;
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
pub(crate) const RULE_NAMES: [&str; 6] = ["Lower", "Pick", "Order", "Spend", "Earn", "Drop"];
const MAJOR_RULES: usize = 4;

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
    fn at(&self, path: &[u32]) -> Option<&Self> {
        match (self, path) {
            (_, []) => Some(self),
            (Self::Node(parts), [index, rest @ ..]) => parts.get(*index as usize)?.at(rest),
            _ => None,
        }
    }

    fn with(&self, path: &[u32], new: Self) -> Self {
        let (Self::Node(parts), [index, rest @ ..]) = (self, path) else { return new };
        let mut parts = (**parts).clone();
        parts[*index as usize] = parts[*index as usize].with(rest, new);
        Self::Node(parts.into())
    }
}

fn apply(rule: usize, focus: &Tree, coin: bool) -> Vec<(Tree, bool)> {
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

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Plan {
    Succeed,
    Fail,
    Rule(usize),
    Move(&'static str),
    IsLeaf,
    Not(Rc<Plan>),
    Label(char, Rc<Plan>),
    Leave,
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
            Self::Succeed | Self::Leave => write!(formatter, "succeed"),
            Self::Fail => write!(formatter, "fail"),
            Self::Rule(rule) => write!(formatter, "{}", RULE_NAMES[*rule]),
            Self::Move(name) => write!(formatter, "{name}"),
            Self::IsLeaf => write!(formatter, "check(isInteger(it))"),
            Self::Not(part) => write!(formatter, "~{part}"),
            Self::Label(name, part) => write!(formatter, "label {name} ({part})"),
            Self::Sequence(left, right) => write!(formatter, "({left} <*> {right})"),
            Self::Choice(left, right) => write!(formatter, "({left} <|> {right})"),
            Self::OrElse(left, right) => write!(formatter, "({left} |> {right})"),
            Self::Fix(body) => write!(formatter, "(fix x. {body})"),
            Self::Again => write!(formatter, "x"),
        }
    }
}

impl Plan {
    fn unfolded(&self, whole: &Self) -> Rc<Self> {
        Rc::new(match self {
            Self::Again => whole.clone(),
            Self::Not(part) => Self::Not(part.unfolded(whole)),
            Self::Label(name, part) => Self::Label(*name, part.unfolded(whole)),
            Self::Sequence(left, right) => {
                Self::Sequence(left.unfolded(whole), right.unfolded(whole))
            }
            Self::Choice(left, right) => Self::Choice(left.unfolded(whole), right.unfolded(whole)),
            Self::OrElse(left, right) => Self::OrElse(left.unfolded(whole), right.unfolded(whole)),
            other => other.clone(),
        })
    }

    /// The stretches of `word` that are in the major language, which has no minor rules or checks.
    pub(crate) fn spans(
        &self,
        word: &[&str],
        again: &BTreeSet<(usize, usize)>,
    ) -> BTreeSet<(usize, usize)> {
        let (of, length) = (|part: &Self| part.spans(word, again), word.len());
        match self {
            Self::Fail => BTreeSet::new(),
            Self::Again => again.clone(),
            Self::Rule(rule @ ..MAJOR_RULES) => (0..length)
                .filter(|&at| word[at] == RULE_NAMES[*rule])
                .map(|at| (at, at + 1))
                .collect(),
            Self::Label(_, part) => of(part),
            Self::Choice(left, right) | Self::OrElse(left, right) => &of(left) | &of(right),
            Self::Sequence(left, right) => {
                let seconds = of(right);
                of(left)
                    .iter()
                    .flat_map(|&(start, middle)| {
                        seconds
                            .range((middle, 0)..(middle + 1, 0))
                            .map(move |&(_, end)| (start, end))
                    })
                    .collect()
            }
            Self::Fix(body) => {
                let rounds = std::iter::successors(Some(BTreeSet::new()), |known| {
                    Some(body.spans(word, known)).filter(|more| more != known)
                });
                rounds.last().unwrap_or_default()
            }
            _ => (0..=length).map(|at| (at, at)).collect(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub term: Tree,
    path: Vec<u32>,
    coin: bool,
    labels: Vec<char>,
    /// What remains, the next part last.
    rest: Vec<Rc<Plan>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub rule: usize,
    pub location: Vec<u32>,
    pub term: Tree,
    pub labels: BTreeSet<Vec<char>>,
    pub state: Vec<Position>,
}

#[derive(Default)]
struct Closure {
    majors: Vec<(usize, Position)>,
    ends: Vec<Position>,
}

/// Each method gives `None` once the fuel is gone, as it is for a strategy that loops.
pub(crate) struct Reference(pub Cell<usize>);

impl Reference {
    pub(crate) fn start(plan: &Plan, term: Tree) -> Vec<Position> {
        vec![Position {
            term,
            path: Vec::new(),
            coin: false,
            labels: Vec::new(),
            rest: vec![plan.clone().into()],
        }]
    }

    /// Takes minor steps, left to right, up to each major rule and each end.
    fn closure(&self, mut here: Position, found: &mut Closure) -> Option<()> {
        self.0.set(self.0.get().checked_sub(1)?);
        let Some(next) = here.rest.pop() else {
            found.ends.push(here);
            return Some(());
        };
        let then = |parts: &[Rc<Plan>]| Position {
            rest: here.rest.iter().chain(parts.iter().rev()).cloned().collect(),
            ..here.clone()
        };
        let focus = here.term.at(&here.path)?;
        let onward = match &*next {
            Plan::Succeed => vec![then(&[])],
            Plan::Fail | Plan::Again => Vec::new(),
            Plan::IsLeaf => Vec::from_iter(matches!(focus, Tree::Leaf(_)).then(|| then(&[]))),
            Plan::Not(part) => Vec::from_iter(
                self.finals(&[Position { rest: vec![part.clone()], ..here.clone() }])?
                    .is_empty()
                    .then(|| then(&[])),
            ),
            Plan::Label(name, part) => vec![Position {
                labels: [&here.labels[..], &[*name]].concat(),
                ..then(&[part.clone(), Plan::Leave.into()])
            }],
            Plan::Leave => {
                vec![Position { labels: here.labels.split_last()?.1.into(), ..then(&[]) }]
            }
            Plan::Sequence(left, right) => vec![then(&[left.clone(), right.clone()])],
            Plan::Choice(left, right) => {
                [left, right].map(|part| then(std::slice::from_ref(part))).into()
            }
            Plan::OrElse(left, right) => vec![
                then(std::slice::from_ref(left)),
                then(&[Plan::Not(left.clone()).into(), right.clone()]),
            ],
            Plan::Fix(body) => vec![then(&[body.unfolded(&next)])],
            Plan::Move(name) => {
                let below = |index| [&here.path[..], &[index]].concat();
                let paths = match (*name, here.path.split_last()) {
                    ("Down", _) => vec![below(0)],
                    ("Downs", _) => vec![below(0), below(1)],
                    ("Up", Some((_, above))) => vec![above.into()],
                    ("Left", Some((1, above))) => vec![[above, &[0]].concat()],
                    ("Right", Some((0, above))) => vec![[above, &[1]].concat()],
                    _ => Vec::new(),
                };
                paths
                    .into_iter()
                    .filter(|path| here.term.at(path).is_some())
                    .map(|path| Position { path, ..then(&[]) })
                    .collect()
            }
            Plan::Rule(rule) => {
                let results = apply(*rule, focus, here.coin).into_iter();
                let after = results.map(|(new, coin)| Position {
                    term: here.term.with(&here.path, new),
                    coin,
                    ..then(&[])
                });
                if *rule < MAJOR_RULES {
                    found.majors.extend(after.map(|position| (*rule, position)));
                    return Some(());
                }
                after.collect()
            }
        };
        onward
            .into_iter()
            .try_for_each(|position| strat_syntax::with_stack(|| self.closure(position, found)))
    }

    fn close_all(&self, state: &[Position]) -> Option<Closure> {
        let mut found = Closure::default();
        state.iter().try_for_each(|position| self.closure(position.clone(), &mut found))?;
        Some(found)
    }

    pub(crate) fn finals(&self, state: &[Position]) -> Option<BTreeSet<Tree>> {
        let Closure { majors, ends } = self.close_all(state)?;
        let mut terms: BTreeSet<_> = ends.into_iter().map(|end| end.term).collect();
        for (_, position) in majors {
            terms.extend(strat_syntax::with_stack(|| self.finals(&[position]))?);
        }
        Some(terms)
    }

    pub(crate) fn can_finish(&self, state: &[Position]) -> Option<bool> {
        Some(!self.close_all(state)?.ends.is_empty())
    }

    pub(crate) fn all_firsts(&self, state: &[Position]) -> Option<Vec<Step>> {
        let mut steps: Vec<Step> = Vec::new();
        for (rule, after) in self.close_all(state)?.majors {
            let further = self.close_all(std::slice::from_ref(&after))?;
            let settled = if further.majors.is_empty() && !further.ends.is_empty() {
                further.ends
            } else {
                vec![after.clone()]
            };
            for position in settled {
                let known = steps.iter().position(|step| {
                    (step.rule, &step.location, &step.term) == (rule, &after.path, &position.term)
                });
                let index = known.unwrap_or_else(|| {
                    steps.push(Step {
                        rule,
                        location: after.path.clone(),
                        term: position.term.clone(),
                        labels: BTreeSet::new(),
                        state: Vec::new(),
                    });
                    steps.len() - 1
                });
                steps[index].labels.insert(after.labels.clone());
                if !steps[index].state.contains(&position) {
                    steps[index].state.push(position);
                }
            }
        }
        steps.sort_by_key(|step| (step.rule, step.location.clone()));
        Some(steps)
    }
}
