//! `strat explain`

use std::io::Write;
use std::path::PathBuf;

use anstyle::Style;
use strat_analysis::{
    Because, FileId, Kind, Namespace, Site, Trial, Why, compile, compile_function, names_function,
};
use strat_engine::{Cancel, Error, Tutor};
use strat_service::{ErrorCode, Reason, Reply, Request, Service};
use strat_syntax::ast::{Item, Sample};
use strat_syntax::normalised;

use super::budget::BudgetOptions;
use super::inputs::Inputs;
use super::stop::{Stop, complain};
use crate::host;

#[derive(clap::Args)]
pub(super) struct Explain {
    /// Alone, it has its samples and attempts explained, except those that give what they expect
    file: PathBuf,
    /// An exercise or a strategy, whose derivation is followed to its end; or a rule or a function
    #[arg(requires = "terms")]
    name: Option<String>,
    /// The term, or the arguments of a function. Put -- before one that starts with a minus
    #[arg(value_name = "TERM")]
    terms: Vec<String>,
    /// Explain what this rule does with the term itself
    #[arg(long, requires = "name")]
    rule: Option<String>,
    /// Explain the diagnosis of this step
    #[arg(long, requires = "name", value_name = "TERM", allow_hyphen_values = true)]
    submitted: Option<String>,
    #[command(flatten)]
    budget: BudgetOptions,
}

/// `main.strat:3`
fn place(inputs: &Inputs, site: &Site) -> Option<String> {
    let rope = inputs.workspace.document(site.file).rope();
    let line = rope.byte_to_line(inputs.workspace.locate(site)?.start);
    Some(format!("{}:{}", inputs.name(site.file), line + 1))
}

fn placed(inputs: &Inputs, lines: Vec<Because>, indent: usize) -> Vec<Reason> {
    let reason = |Because { message, site, level }| Reason {
        message,
        level: level + indent,
        source: place(inputs, &site).map(Into::into),
    };
    lines.into_iter().map(reason).collect()
}

fn print(reasons: &[Reason]) -> Result<(), Stop> {
    let dim = Style::new().dimmed();
    for Reason { message, level, source } in reasons {
        let place = source.as_ref().and_then(|place| place.as_str()).unwrap_or_default();
        let (indent, message) = ("  ".repeat(*level), message.replace(char::is_control, " "));
        writeln!(anstream::stdout(), "{indent}{message}  {dim}{place}{dim:#}")?;
    }
    Ok(())
}

impl Explain {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let (inputs, file) = Inputs::one(&self.file)?;
        match &self.name {
            None => self.trials(&inputs, file),
            Some(name) if names_function(&inputs.workspace, file, &normalised(name)) => {
                print(&self.function(&inputs, file, name)?)
            }
            Some(name) => print(&self.strategy(&inputs, file, name)?),
        }
    }

    fn trials(&self, inputs: &Inputs, file: FileId) -> Result<(), Stop> {
        let (mut has_printed, mut is_complete) = (false, true);
        for declaration in inputs.workspace.document(file).declarations() {
            let site = Site { file, declaration: declaration.clone(), span: declaration.code() };
            let expects = match &declaration.item {
                Item::Sample(Sample { expected, property, .. }) => {
                    expected.is_some() || property.is_some()
                }
                Item::Attempt(attempt) => {
                    attempt.submissions.iter().all(|line| line.diagnosis.is_some())
                }
                _ => continue,
            };
            let place = place(inputs, &site);
            let lines = match Trial::new(&inputs.workspace, site.clone()) {
                Some(trial)
                    if expects && trial.run(self.budget.into()).diagnostics().next().is_none() =>
                {
                    continue;
                }
                Some(trial) => trial.explain(self.budget.into()).map_err(|error| error.to_string()),
                None => Err("it cannot run; `strat check` says why".into()),
            };
            match lines {
                Ok(lines) => {
                    let heading = site.text().lines().next().unwrap_or_default().into();
                    write!(anstream::stdout(), "{}", if has_printed { "\n" } else { "" })?;
                    print(&[Reason { message: heading, level: 0, source: place.map(Into::into) }])?;
                    print(&placed(inputs, lines, 1))?;
                    has_printed = true;
                }
                Err(reason) => {
                    complain(&format!("{}: {reason}", place.unwrap_or_default()));
                    is_complete = false;
                }
            }
        }
        if is_complete && !has_printed {
            writeln!(
                anstream::stdout(),
                "No sample or attempt fails. To ask about a term, give a name and that term."
            )?;
        }
        if is_complete { Ok(()) } else { Err(Stop::Findings) }
    }

    fn function(&self, inputs: &Inputs, file: FileId, name: &str) -> Result<Vec<Reason>, Stop> {
        let (compiled, callee) = compile_function(&inputs.workspace, file, name)
            .map_err(|error| Stop::Failed(error.to_string()))?;
        let wanted = compiled.exercise.program.arity(callee);
        if self.terms.len() != wanted || self.rule.is_some() || self.submitted.is_some() {
            let arguments = strat_analysis::counted(wanted, "argument");
            return Err(Stop::WrongCall(format!(
                "`{name}` is a function: give its {arguments}, and no --rule or --submitted"
            )));
        }
        let mut tutor = Tutor::new(&compiled.exercise, self.budget.into(), Cancel::default());
        let stop = |error| match error {
            Error::BadTerm { .. } => Stop::WrongCall(error.to_string()),
            _ => Stop::Failed(error.to_string()),
        };
        let arguments = self
            .terms
            .iter()
            .map(|term| tutor.parse(term))
            .collect::<Result<Vec<_>, _>>()
            .map_err(stop)?;
        let mut why = Why::new(&compiled, &mut tutor);
        why.call(callee, &arguments).map_err(stop)?;
        Ok(placed(inputs, why.lines, 0))
    }

    fn strategy(&self, inputs: &Inputs, file: FileId, name: &str) -> Result<Vec<Reason>, Stop> {
        let [term] = &self.terms[..] else {
            return Err(Stop::WrongCall(format!(
                "`{name}` is no function, so it takes one term; put that in quotes"
            )));
        };
        let entry =
            inputs.workspace.resolve(file, &(Namespace::Strategy, normalised(name))).first();
        let is_rule = entry.is_some_and(|entry| matches!(entry.kind, Kind::Rule(_)));
        let request = Request {
            derive: !is_rule && self.rule.is_none(),
            rule: self.rule.clone(),
            submitted: self.submitted.clone(),
            ..Request::new(name, term)
        };
        let locate = |site: &Site| place(inputs, site).map(Into::into);
        let context =
            strat_service::Context { locate: Some(&locate), ..host::context(self.budget.into()) };
        let compiled = compile(&inputs.workspace, file, name, self.rule.as_deref());
        let answer = compiled
            .map_err(Into::into)
            .and_then(|compiled| Service::Explain.answer(&compiled, &request, &context));
        match answer.map(|answer| answer.reply) {
            Ok(Reply::Explain(explanation)) => Ok(explanation.reasons),
            Ok(_) => Ok(Vec::new()),
            Err(error)
                if matches!(
                    error.code,
                    ErrorCode::UnknownExercise | ErrorCode::UnknownRule | ErrorCode::BadTerm
                ) =>
            {
                Err(Stop::WrongCall(error.message))
            }
            Err(error) => Err(Stop::Failed(format!("{} [{}]", error.message, error.code))),
        }
    }
}
