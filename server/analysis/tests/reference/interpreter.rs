//! The semantics, read literally: plain trees, substitution for `fix`, and no short cut.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use strat_syntax::with_stack;

use crate::plan::Plan;
use crate::tree::{MAJOR_RULES, Tree, apply};

type Path = Vec<u32>;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Run(Rc<Plan>),
    Leave(char),
    EndAtomic,
    /// The end of one side of a `<%>`: where that began, and the other side unless it has ended.
    Join(Path, Option<(Path, Vec<Task>)>),
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    term: Tree,
    path: Path,
    coin: bool,
    /// What remains, the next task last.
    rest: Vec<Task>,
    /// The open `atomic`s that have no major step yet.
    stepless_atomics: usize,
}

impl Position {
    pub(crate) fn start(plan: &Plan, term: Tree) -> Self {
        let rest = vec![Task::Run(plan.clone().into())];
        Self { term, path: Vec::new(), coin: false, rest, stepless_atomics: 0 }
    }

    fn then(&self, tasks: impl IntoIterator<Item = Task, IntoIter: DoubleEndedIterator>) -> Self {
        let mut next = self.clone();
        next.rest.extend(tasks.into_iter().rev());
        next
    }

    /// Itself, and each side of a `<%>` that may take over. The lowest `floor` tasks stay.
    fn turns(&self, floor: usize) -> Vec<Self> {
        let mut turns = vec![self.clone()];
        let open = self.rest.iter().enumerate().skip(floor).rev();
        for (index, task) in open.take_while(|(_, task)| **task != Task::EndAtomic) {
            if let Task::Join(origin, Some((path, tasks))) = task {
                let own = (self.path.clone(), self.rest[index + 1..].to_vec());
                let rest = [&self.rest[..index], &[Task::Join(origin.clone(), Some(own))], tasks];
                let other = Self { path: path.clone(), rest: rest.concat(), ..self.clone() };
                turns.extend(other.turns(index + 1));
            }
        }
        turns
    }

    fn labels(&self) -> Vec<char> {
        let label = |task: &Task| if let Task::Leave(name) = task { Some(*name) } else { None };
        self.rest.iter().filter_map(label).collect()
    }

    fn moves(&self, name: &str) -> Vec<Self> {
        let below = |index| [&self.path[..], &[index]].concat();
        let mut paths = match (name, self.path.split_last()) {
            ("Down", _) => vec![below(0)],
            ("Downs", _) => vec![below(0), below(1)],
            ("Up", Some((_, above))) => vec![above.into()],
            ("Left", Some((1, above))) => vec![[above, &[0]].concat()],
            ("Right", Some((0, above))) => vec![[above, &[1]].concat()],
            _ => Vec::new(),
        };
        // Only `Up` passes where a step has removed the subterm that the focus is in.
        paths.retain(|path| name == "Up" || self.term.at(path).is_some());
        paths.into_iter().map(|path| Self { path, ..self.clone() }).collect()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub rule: usize,
    pub location: Path,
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
#[derive(Default)]
pub(crate) struct Reference {
    pub fuel: Cell<usize>,
    has_cleanup: bool,
    /// `has_run` is a pure function. Unmemoised, `bottomUp` would be exponential in the depth.
    runs: RefCell<BTreeMap<Position, bool>>,
}

impl Reference {
    pub(crate) fn new(fuel: usize, has_cleanup: bool) -> Self {
        Self { fuel: fuel.into(), has_cleanup, ..Self::default() }
    }

    /// Takes minor steps, left to right, up to each major rule and each end.
    fn closure(&self, mut here: Position, found: &mut Closure) -> Option<()> {
        self.fuel.set(self.fuel.get().checked_sub(1)?);
        let onward = match here.rest.pop() {
            None => {
                found.ends.push(here);
                return Some(());
            }
            Some(Task::Run(plan)) => self.run(&plan, here, found)?,
            Some(Task::Leave(_)) => vec![here],
            Some(Task::EndAtomic) => match here.stepless_atomics.checked_sub(1) {
                Some(stepless_atomics) => vec![Position { stepless_atomics, ..here }],
                None => here.turns(0),
            },
            Some(Task::Join(path, None)) => vec![Position { path, ..here }],
            Some(Task::Join(origin, Some((path, tasks)))) => {
                here.rest.push(Task::Join(origin, None));
                let floor = here.rest.len();
                here.rest.extend(tasks);
                Position { path, ..here }.turns(floor)
            }
        };
        onward.into_iter().try_for_each(|position| with_stack(|| self.closure(position, found)))
    }

    fn run(&self, plan: &Rc<Plan>, here: Position, found: &mut Closure) -> Option<Vec<Position>> {
        let run = |part: &Rc<Plan>| Task::Run(part.clone());
        let focus = here.term.at(&here.path);
        Some(match &**plan {
            Plan::Succeed => vec![here],
            Plan::Fail | Plan::Again => Vec::new(),
            Plan::IsLeaf => Vec::from_iter(matches!(focus, Some(Tree::Leaf(_))).then_some(here)),
            Plan::Not(part) => {
                let trial = Position { rest: vec![run(part)], stepless_atomics: 0, ..here.clone() };
                Vec::from_iter((!self.has_run(trial)?).then_some(here))
            }
            Plan::Label(name, part) => vec![here.then([run(part), Task::Leave(*name)])],
            Plan::Atomic(part) => {
                let inside = here.then([run(part), Task::EndAtomic]);
                vec![Position { stepless_atomics: here.stepless_atomics + 1, ..inside }]
            }
            Plan::Sequence(left, right) => vec![here.then([left, right].map(run))],
            Plan::Choice(left, right) | Plan::Prefer(left, right) => {
                [left, right].map(|part| here.then([run(part)])).into()
            }
            Plan::OrElse(left, right) => {
                let otherwise = [&Plan::Not(left.clone()).into(), right].map(run);
                vec![here.then([run(left)]), here.then(otherwise)]
            }
            Plan::Interleave(left, right) => {
                let begin = |(first, second)| {
                    let waiting = (here.path.clone(), vec![run(second)]);
                    here.then([run(first), Task::Join(here.path.clone(), Some(waiting))])
                };
                [(left, right), (right, left)].map(begin).into()
            }
            Plan::Fix(body) => vec![here.then([run(&body.unfolded(plan))])],
            Plan::Named(_, body) => vec![here.then([run(body)])],
            Plan::Move(name) => here.moves(name),
            Plan::Rule(rule) => {
                let results = focus.map(|focus| apply(*rule, focus, here.coin)).unwrap_or_default();
                let after = results.into_iter().map(|(new, coin)| Position {
                    term: here.term.with(&here.path, new),
                    coin,
                    ..here.clone()
                });
                if *rule >= MAJOR_RULES {
                    return Some(after.collect());
                }
                found
                    .majors
                    .extend(after.map(|it| (*rule, Position { stepless_atomics: 0, ..it })));
                Vec::new()
            }
        })
    }

    /// The major steps as a trial takes them, without the cleanup.
    fn trial(&self, state: &[Position]) -> Option<Closure> {
        let mut found = Closure::default();
        let mut turns = state.iter().flat_map(|position| position.turns(0));
        turns.try_for_each(|position| self.closure(position, &mut found))?;
        Some(found)
    }

    fn close_all(&self, state: &[Position]) -> Option<Closure> {
        let mut found = self.trial(state)?;
        for (_, position) in found.majors.iter_mut().filter(|_| self.has_cleanup) {
            position.term = position.term.cleaned();
        }
        Some(found)
    }

    fn has_run(&self, start: Position) -> Option<bool> {
        if let Some(&known) = self.runs.borrow().get(&start) {
            return Some(known);
        }
        let Closure { majors, ends } = self.trial(std::slice::from_ref(&start))?;
        let mut answer = !ends.is_empty();
        for (_, position) in majors {
            answer |= with_stack(|| self.has_run(position))?;
        }
        self.runs.borrow_mut().insert(start, answer);
        Some(answer)
    }

    pub(crate) fn finals(&self, state: &[Position]) -> Option<BTreeSet<Tree>> {
        let Closure { majors, ends } = self.close_all(state)?;
        let mut terms: BTreeSet<_> = ends.into_iter().map(|end| end.term).collect();
        for (_, position) in majors {
            terms.extend(with_stack(|| self.finals(&[position]))?);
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
                steps[index].labels.insert(after.labels());
                if !steps[index].state.contains(&position) {
                    steps[index].state.push(position);
                }
            }
        }
        steps.sort_by_key(|step| (step.rule, step.location.clone()));
        Some(steps)
    }
}
