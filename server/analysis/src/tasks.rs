//! Running the tasks of an assignment: `bad-task`.

use indexmap::IndexSet;
use strat_engine::{Budget, Callee, Conditions, Error, Notation, Tutor};
use strat_syntax::ast::{Assignment, Difficulty, Expr, Problems, Task};
use strat_syntax::excerpt;

use crate::notation::expanded;
use crate::{Code, Compiled, Diagnostic, FileId, Index, Outcome, Subject, compile, counted};

/// How many seeds are tried for each problem that is to be drawn. The page tries as many.
const SEEDS_PER_PROBLEM: u32 = 30;

/// Those that can run. What is wrong with the others is reported where it stands.
pub(crate) fn exercises(index: &Index, file: FileId, assignment: &Assignment) -> Vec<Compiled> {
    let names = IndexSet::<_>::from_iter(assignment.tasks.iter().map(|task| &task.exercise.text));
    let compiled = names.into_iter().filter_map(|name| {
        compile(index, file, &format!("{}.{name}", assignment.name.text), None).ok()
    });
    compiled.filter(|compiled| compiled.site.exercise().is_some()).collect()
}

/// Runs the tasks of one exercise.
pub(crate) fn run(compiled: &Compiled, all: &Assignment, budget: Budget, outcome: &mut Outcome) {
    for task in all.tasks.iter().filter(|task| task.exercise.text == compiled.exercise.name) {
        let tutor = Tutor::new(&compiled.exercise, budget, outcome.cancel.clone());
        match (Marker { compiled, tutor, task }).check() {
            Ok(Ok(result)) => outcome.hints.push((task.span.end, result)),
            Ok(Err(fault)) => outcome.complain(fault),
            Err(error) => {
                let code = if let Error::Limit(_) = error { Code::Limit } else { Code::BadTask };
                outcome.complain(Diagnostic::new(code, task.span, error.to_string()));
            }
        }
    }
}

/// What to show after the task, or what is wrong with it.
type Checked = Result<Result<String, Diagnostic>, Error>;

struct Marker<'a> {
    compiled: &'a Compiled,
    tutor: Tutor<'a>,
    task: &'a Task,
}

impl Marker<'_> {
    fn check(&mut self) -> Checked {
        let fields = &self.compiled.exercise.fields;
        match self.task.problems {
            _ if fields.equivalence.is_none() => {
                Ok(Err(self.lacks("equivalence", "no step of a student can be checked")))
            }
            Problems::Drawn(..) if fields.generator.is_none() => {
                Ok(Err(self.lacks("generator", "there is nothing to draw from")))
            }
            Problems::Drawn(count, difficulty) => self.drawn(count, difficulty),
            Problems::Given(ref term) => self.given(term),
        }
    }

    fn lacks(&self, field: &str, consequence: &str) -> Diagnostic {
        let name = &self.task.exercise;
        let message = format!("`{}` has no `{field}`, so {consequence}", name.text);
        Diagnostic::new(Code::BadTask, name.span, message)
            .related(&self.compiled.site, "declared here")
            .help(format!("give the exercise a field `{field}:`"))
    }

    fn given(&mut self, term: &Expr) -> Checked {
        let Self { compiled, tutor, task } = self;
        let unmet = |conditions: Conditions| {
            let condition = *conditions.unmet.first()?;
            let words = match condition {
                Callee::Function(it) => compiled.glossary.words(Subject::Condition(it), None),
                Callee::Builtin(_) => None,
            };
            let text = words.map(|words| format!(" (“{}”)", words.general())).unwrap_or_default();
            Some(format!(
                "`{}` does not hold{text}",
                compiled.exercise.program.callee_name(condition)
            ))
        };
        let problem = tutor.read(&expanded(&compiled.scope.vocabulary, term))?;
        let start = tutor.start(problem)?;
        if let Some(reason) = unmet(tutor.suitable(&start)?) {
            let message = format!("`{}` is not meant for this: {reason}", task.exercise.text);
            return Ok(Err(Diagnostic::new(Code::BadTask, term.span, message)));
        }
        let derivation = tutor.derivation(&start)?;
        let end = tutor.term(&derivation.state);
        let answer = excerpt(&tutor.print(end, Notation::Text)?);
        let stuck = (!derivation.is_finished()).then(|| "the strategy is stuck".into());
        Ok(match unmet(tutor.ready(&derivation.state)?).or(stuck) {
            Some(reason) => {
                let message = format!("the hints end in `{answer}`, which is no answer: {reason}");
                Err(Diagnostic::new(Code::BadTask, term.span, message)
                    .note("a student who follows them cannot finish the task"))
            }
            None => Ok(format!("{answer}, {}", counted(derivation.steps.len(), "step"))),
        })
    }

    fn drawn(&mut self, count: u32, difficulty: Difficulty) -> Checked {
        let mut problems = IndexSet::new();
        for seed in 0..count * SEEDS_PER_PROBLEM {
            problems.insert(self.tutor.generate(difficulty, seed.into())?);
            if problems.len() == count as usize {
                let example = self.tutor.print(problems[0], Notation::Text)?;
                return Ok(Ok(format!("such as {}", excerpt(&example))));
            }
        }
        let (name, found) =
            (&self.task.exercise.text, counted(problems.len(), "different problem"));
        let message = format!("the generator of `{name}` gives only {found} at this difficulty");
        let diagnostic = Diagnostic::new(Code::BadTask, self.task.span, message);
        Ok(Err(diagnostic.help("draw fewer, or give the generator more to choose from")))
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn a_task_must_be_one_that_a_student_can_finish() {
        check(
            "generator few: a^(2..3) * a^4
             predicate isOnePower(a^_) if isVariable(a)
             predicate hasLetter(t) if variables(t) != []
             exercise bare
               strategy: A
             exercise e
               strategy: repeat(somewhere(A <|> B))
               equivalence: sameValue
               suitable: hasLetter
               ready: isOnePower
               generator: few
             assignment e
               task e: (a^3 * a^4)^2
               task e: 2^3 * 2^4 //! bad-task
               task e: a^3 * b^4 //! bad-task
               draw 2 easy e
               draw 3 e //! bad-task
               task bare: a^3 * a^4 //! bad-task
               help: hint, step
             assignment misspelt
               task A: a^3 * a^4 //! wrong-kind
               task nothing: 1 //! unknown-name
             assignment empty //! syntax-error
             assignment week
               draw 1 e
               help: none
             text week = \"Week 1\"",
        );
    }
}
