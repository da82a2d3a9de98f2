//! The feedback services.

mod diagnose;
mod equivalence;
mod explain;
mod paper;
mod reading;
mod rules;
mod services;
mod why;

use std::sync::{Arc, LazyLock};

use indexmap::IndexSet;
use smol_str::SmolStr;
use strat_syntax::MAX_DIGITS;
use strat_term::{Halt, MAX_CALL_DEPTH, MAX_PENDING, MAX_TERM_SIZE, Meter, Run, Terms};

pub use diagnose::{Diagnosis, Slip, SlipKind};
pub use explain::{Blocked, Reason, SmallStep};
pub use paper::Submission;
pub(crate) use rules::{Arguments, Rewrite};
pub use services::{Conditions, Derivation};
pub use why::{Finding, Offer, Try};

use crate::machine::{Machine, Stack, Task};
use crate::rewrite::Rewriter;
use crate::state_string;
use crate::{
    Budget, Cancel, Error, Exercise, FunctionId, Language, Location, Node, NodeId, Notation,
    Notations, Resumed, RuleId, State, Step, Term,
};

static ENGLISH: LazyLock<Arc<Language>> = LazyLock::new(Arc::default);

/// Answers one request. Its terms, states and remembered checks are freed with it.
pub struct Tutor<'e> {
    pub exercise: &'e Exercise,
    pub language: Arc<Language>,
    /// Whether the terms of the request are in LaTeX.
    pub is_latex: bool,
    /// Whether a diagnosis does without `rules`, `suspect` and `slip`, which can take most of its time.
    pub is_brief: bool,
    /// The rule that the student says they used.
    pub claim: Option<RuleId>,
    pub(crate) machine: Machine<'e>,
}

impl<'e> Tutor<'e> {
    pub fn new(exercise: &'e Exercise, budget: Budget, cancel: Cancel) -> Self {
        let mut rewriter = Rewriter::new(&exercise.program, Meter::new(budget, cancel));
        rewriter.restrict_to(&exercise.fields.domain);
        Self {
            exercise,
            language: ENGLISH.clone(),
            is_latex: false,
            is_brief: false,
            claim: None,
            machine: Machine::new(&exercise.plan, rewriter),
        }
    }

    /// Printing is charged, since a term can be far longer than the work that made it.
    pub fn print(&mut self, term: Term, notation: Notation) -> Result<String, Error> {
        self.print_in(&self.exercise.notations, term, notation)
    }

    /// Prints a step as the student wrote it, which may be a set or an interval.
    pub fn print_written(&mut self, term: Term, notation: Notation) -> Result<String, Error> {
        let Exercise { notations, fields, .. } = self.exercise;
        match fields.shorthand.or(fields.notes) {
            Some(_) => self.print_in(notations.for_written(self.terms(), term), term, notation),
            None => self.print(term, notation),
        }
    }

    fn print_in(
        &mut self,
        table: &Notations,
        term: Term,
        notation: Notation,
    ) -> Result<String, Error> {
        self.guarded(|tutor| {
            let rewriter = &mut tutor.machine.rewriter;
            let size = rewriter.terms.size(term);
            if size > MAX_TERM_SIZE {
                return Err(Halt::TermSize);
            }
            let text = strat_notation::print(&rewriter.terms, table, term, notation)
                .ok_or(Halt::TermSize)?;
            rewriter.meter.charge(2 * text.len() as u64)?;
            Ok(text)
        })
    }

    /// `term` as text in other notations than the exercise's, unless it is too long.
    pub fn print_with(&self, term: Term, table: &Notations) -> Option<String> {
        strat_notation::print(self.terms(), table, term, Notation::Text)
    }

    /// Has it report a limit, and not a poorer answer, where a larger budget might do better.
    pub fn expect_retry(&mut self) {
        self.machine.rewriter.meter.can_retry = true;
    }

    /// The state in which the strategy begins on `term`.
    pub fn start(&mut self, term: Term) -> Result<State, Error> {
        self.restart(term, term)
    }

    /// The same for a student who began with `problem`.
    pub fn restart(&mut self, term: Term, problem: Term) -> Result<State, Error> {
        self.guarded(|tutor| tutor.machine.start_with(term, problem))
    }

    /// A string that any process can go on from.
    pub fn encode(&mut self, state: &State) -> Result<String, Error> {
        self.guarded(|tutor| state_string::encode(tutor.exercise, &mut tutor.machine, state))
    }

    /// The state in a string, at its place if the strategy is still the same.
    pub fn resume(&mut self, text: &str) -> Result<Resumed, Error> {
        self.guarded(|tutor| state_string::resume(tutor.exercise, &mut tutor.machine, text))?
    }

    pub fn term(&mut self, state: &State) -> Term {
        self.machine.pose(state.problem);
        self.machine.term(state.first().cursor)
    }

    pub fn location(&self, step: &Step) -> Location {
        self.machine.zipper.location(step.cursor)
    }

    /// Where a step acts in the term of `before`; `None` if minor rules change that place first.
    pub fn place(&mut self, before: &State, step: &Step) -> Option<Location> {
        let (term, location) = (self.term(before), self.location(step));
        (self.machine.cursor_at(term, &location).focus == step.application.focus)
            .then_some(location)
    }

    /// The operators and symbols in a term, from its leaves up.
    pub fn heads(&self, term: Term) -> Vec<crate::Head> {
        self.terms().subterms(&[term]).into_iter().map(|part| self.terms().head(part)).collect()
    }

    /// The open labels, outermost first, for each different way in which the strategy makes a step.
    pub fn labels(&self, step: &Step) -> Vec<Vec<SmolStr>> {
        let Exercise { graph, program, .. } = self.exercise;
        let open = |&(_, stack): &_| {
            let name = |node| match graph[node] {
                Node::Label(name, _) => Some(program.text(name).into()),
                _ => None,
            };
            let mut labels: Vec<_> = self.open_labels(stack).filter_map(name).collect();
            labels.reverse();
            labels
        };
        match step.ways.as_slice() {
            [only] => vec![open(only)],
            ways => ways.iter().map(open).collect::<IndexSet<_>>().into_iter().collect(),
        }
    }

    /// The nodes of the labels that are open in the first of those ways, innermost first.
    pub fn label_nodes(&self, step: &Step) -> Vec<NodeId> {
        step.ways.iter().take(1).flat_map(|&(_, stack)| self.open_labels(stack)).collect()
    }

    fn open_labels(&self, stack: Stack) -> impl Iterator<Item = NodeId> {
        let label = |(task, _)| if let Task::Leave(node) = task { Some(node) } else { None };
        self.machine.stacks.tasks(stack).filter_map(label)
    }

    pub(crate) fn terms(&self) -> &Terms<'e> {
        &self.machine.rewriter.terms
    }

    pub(crate) fn terms_mut(&mut self) -> &mut Terms<'e> {
        &mut self.machine.rewriter.terms
    }

    /// Runs `work`, and turns a halt into an error that says what was going on.
    pub(crate) fn guarded<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Run<T>,
    ) -> Result<T, Error> {
        work(self).map_err(|halt| {
            self.machine.recover();
            self.describe(halt)
        })
    }

    /// Runs `work` that a reply can do without. `None` if it takes more than `limit`.
    fn optional<T>(
        &mut self,
        limit: u64,
        work: impl FnOnce(&mut Self) -> Run<T>,
    ) -> Run<Option<T>> {
        let meter = &mut self.machine.rewriter.meter;
        let is_cramped = meter.can_retry && meter.left() / 4 < limit;
        let end = meter.narrow(limit.min(meter.left() / 4));
        let outcome = work(self);
        self.machine.rewriter.meter.budget.work = end;
        match outcome {
            Err(Halt::Cancelled) => Err(Halt::Cancelled),
            Err(Halt::Work) if is_cramped => Err(Halt::Work),
            Err(_) => {
                self.machine.recover();
                Ok(None)
            }
            Ok(result) => Ok(Some(result)),
        }
    }

    /// The function whose recursion caused the last halt, and how, in words.
    pub(crate) fn recursion(&self) -> Option<(FunctionId, String)> {
        let (rewriter, Exercise { program, notations, .. }) =
            (&self.machine.rewriter, self.exercise);
        let recursion = rewriter.recursion()?;
        let name = |function: FunctionId| &program.functions[function.index()].name;
        let shown = |&term: &Term| {
            let text = (rewriter.terms.size(term) <= 100)
                .then(|| strat_notation::print(&rewriter.terms, notations, term, Notation::Text));
            text.flatten().map_or("…".into(), |text| strat_syntax::excerpt(&text))
        };
        let call = |(function, arguments): &(_, Vec<_>)| {
            format!(
                "`{}({})`",
                name(*function),
                Vec::from_iter(arguments.iter().map(shown)).join(", ")
            )
        };
        let calls = Vec::from_iter(recursion.calls.iter().map(call)).join(" needs ");
        let how = if recursion.is_endless { "for ever" } else { "deeper and deeper" };
        let words =
            format!("`{}` calls itself {how}: {calls}, and so on", name(recursion.function));
        Some((recursion.function, words))
    }

    fn describe(&self, halt: Halt) -> Error {
        let Budget { work, steps } = self.machine.rewriter.meter.budget;
        let cause = match halt {
            Halt::Cancelled => return Error::Cancelled,
            Halt::Work => format!("ran out of its budget of {work} units of work"),
            Halt::Steps => format!("went past the limit of {steps} steps"),
            Halt::Cycle => "came back to an earlier state, so no limit would let it end".into(),
            Halt::TermSize => format!("made a term past the size limit of {MAX_TERM_SIZE} parts"),
            Halt::Digits => format!("computed a number past the limit of {MAX_DIGITS} digits"),
            Halt::CallDepth => {
                format!("nested functions or checks past the limit of {MAX_CALL_DEPTH} levels")
            }
            Halt::Pending => {
                format!("went past the limit of {MAX_PENDING} parts waiting their turn")
            }
        };
        if let Some((_, recursion)) = self.recursion() {
            return Error::Limit(format!("`{}` {cause}; {recursion}", self.exercise.name));
        }
        let recent: IndexSet<_> = self.machine.rewriter.recent_rules.iter().flatten().collect();
        let names: Vec<_> =
            recent.iter().map(|&&rule| self.exercise.program.rule(rule).name.as_str()).collect();
        let cycling = if names.is_empty() {
            String::new()
        } else {
            format!("; it was applying `{}`", names.join("`, `"))
        };
        Error::Limit(format!("`{}` {cause}{cycling}", self.exercise.name))
    }
}
