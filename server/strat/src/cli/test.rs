//! `strat test`

use std::io::Write;
use std::path::PathBuf;

use strat_analysis::Tested;
use strat_engine::audit::Options;

use super::budget::BudgetOptions;
use super::inputs::Inputs;
use super::progress::with_progress;
use super::report::{Format, report};
use super::stop::{Stop, complain};

#[derive(clap::Args)]
pub(super) struct Test {
    /// Files and folders
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// How many terms to generate for each difficulty
    #[arg(long, value_name = "N", default_value_t = Options::default().terms as u16)]
    terms: u16,
    /// Test only the exercise with this name
    #[arg(long, value_name = "NAME")]
    exercise: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    budget: BudgetOptions,
}

impl Test {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let mut inputs = Inputs::load(&self.paths)?;
        let options =
            Options { seed: self.seed, terms: self.terms.into(), budget: self.budget.into() };
        inputs.workspace.settle(options.budget);
        let of_file = |&(file, _): &_| {
            inputs.workspace.exercises(file).into_iter().map(move |name| (file, name))
        };
        let mut exercises: Vec<_> = inputs.files.iter().flat_map(of_file).collect();
        exercises.retain(|(_, name)| self.exercise.as_ref().is_none_or(|only| only == name));
        match &self.exercise {
            Some(name) if exercises.is_empty() => {
                return Err(Stop::WrongCall(format!("there is no exercise `{name}`")));
            }
            None if exercises.is_empty() => anstream::eprintln!("there is no exercise to test"),
            _ => {}
        }
        for (file, name) in exercises {
            let Ok(audit) = inputs
                .workspace
                .audit(file, &name)
                .inspect_err(|error| complain(&error.to_string()))
            else {
                continue;
            };
            let result = with_progress(name, |workers| audit.run(options, workers));
            let Tested { outcome, summary, .. } =
                result.map_err(|error| Stop::Failed(error.to_string()))?;
            inputs.workspace.record(outcome);
            // Standard output holds nothing but the format that was asked for.
            if self.format == Format::Text {
                writeln!(anstream::stdout(), "{summary}")?
            } else {
                anstream::eprintln!("{summary}")
            }
        }
        report(&inputs, self.format, &mut anstream::stdout())
    }
}
