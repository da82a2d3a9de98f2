//! Strategies as plain trees, with the source that each prints as.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

use crate::tree::{MAJOR_RULES, RULE_NAMES};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Plan {
    Succeed,
    Fail,
    Rule(usize),
    Move(&'static str),
    IsLeaf,
    Not(Rc<Plan>),
    Label(char, Rc<Plan>),
    Atomic(Rc<Plan>),
    Sequence(Rc<Plan>, Rc<Plan>),
    Choice(Rc<Plan>, Rc<Plan>),
    OrElse(Rc<Plan>, Rc<Plan>),
    Prefer(Rc<Plan>, Rc<Plan>),
    Interleave(Rc<Plan>, Rc<Plan>),
    Fix(Rc<Plan>),
    /// The variable of the nearest `Fix`.
    Again,
    /// It prints as the name.
    Named(&'static str, Rc<Plan>),
}

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Succeed => write!(formatter, "succeed"),
            Self::Fail => write!(formatter, "fail"),
            Self::Rule(rule) => write!(formatter, "{}", RULE_NAMES[*rule]),
            Self::Move(name) => write!(formatter, "{name}"),
            Self::IsLeaf => write!(formatter, "check(isInteger(it))"),
            Self::Not(part) => write!(formatter, "~{part}"),
            Self::Label(name, part) => write!(formatter, "label {name} ({part})"),
            Self::Sequence(left, right) => write!(formatter, "({left} <*> {right})"),
            Self::Choice(left, right) => write!(formatter, "({left} <|> {right})"),
            Self::OrElse(left, right) => write!(formatter, "({left} |> {right})"),
            Self::Prefer(left, right) => write!(formatter, "({left} </> {right})"),
            Self::Interleave(left, right) => write!(formatter, "({left} <%> {right})"),
            Self::Atomic(part) => write!(formatter, "atomic({part})"),
            Self::Fix(body) => write!(formatter, "(fix x. {body})"),
            Self::Again => write!(formatter, "x"),
            Self::Named(name, _) => write!(formatter, "{name}"),
        }
    }
}

impl Plan {
    /// With `whole` for the variable of the nearest `Fix`.
    pub(crate) fn unfolded(&self, whole: &Self) -> Rc<Self> {
        Rc::new(match self {
            Self::Again => whole.clone(),
            Self::Fix(_) => self.clone(),
            _ => self.with_parts(&|part| part.unfolded(whole)),
        })
    }

    pub(crate) fn with_parts(&self, of: &dyn Fn(&Self) -> Rc<Self>) -> Self {
        match self {
            Self::Fix(body) => Self::Fix(of(body)),
            Self::Named(name, body) => Self::Named(name, of(body)),
            Self::Not(part) => Self::Not(of(part)),
            Self::Atomic(part) => Self::Atomic(of(part)),
            Self::Label(name, part) => Self::Label(*name, of(part)),
            Self::Sequence(left, right) => Self::Sequence(of(left), of(right)),
            Self::Choice(left, right) => Self::Choice(of(left), of(right)),
            Self::OrElse(left, right) => Self::OrElse(of(left), of(right)),
            Self::Prefer(left, right) => Self::Prefer(of(left), of(right)),
            Self::Interleave(left, right) => Self::Interleave(of(left), of(right)),
            other => other.clone(),
        }
    }

    /// The stretches of `word` that are in the major language, which has no minor rules or checks.
    /// It does not follow `<%>`, whose sentences `languages` tests.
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
            Self::Label(_, part) | Self::Atomic(part) => of(part),
            Self::Choice(left, right) | Self::OrElse(left, right) | Self::Prefer(left, right) => {
                &of(left) | &of(right)
            }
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
