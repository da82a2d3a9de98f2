//! `strat export`

use std::io::Write;
use std::path::PathBuf;

use strat_service::{Bundle, Offer};
use strat_syntax::normalised;

use super::budget::BudgetOptions;
use super::inputs::Inputs;
use super::report::{is_serious, render};
use super::stop::Stop;
use crate::export::{self, Runtime};
use crate::mathlive::MathLive;

#[derive(clap::Args)]
pub(super) struct Export {
    /// A file, a folder or a built-in module; std is all of those
    file: PathBuf,
    /// An assignment, or one exercise. Without it, all exercises are offered for practice
    assignment: Option<String>,
    /// A folder, or a zip file if it ends in .zip
    #[arg(long, value_name = "PATH")]
    out: PathBuf,
    /// Make it a SCORM 1.2 package, which reports the score to a learning platform
    #[arg(long)]
    scorm: bool,
    /// Give the page a formula editor: the folder of the npm package mathlive
    #[arg(long, value_name = "FOLDER", value_parser = MathLive::to_export)]
    mathlive: Option<MathLive>,
    /// The services compiled to WebAssembly, for a build that does not hold them
    #[arg(long, value_name = "FILE")]
    runtime: Option<PathBuf>,
    #[command(flatten)]
    budget: BudgetOptions,
}

impl Export {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let mut inputs = Inputs::load(std::slice::from_ref(&self.file))?;
        inputs.workspace.settle(self.budget.into());
        if render(&inputs, is_serious, &mut anstream::stderr())? {
            return Err(Stop::Failed("a file with errors cannot be exported".into()));
        }
        let name = self.assignment.as_deref().map(normalised);
        let export = export::Export {
            bundle: &Bundle::new(&inputs.workspace, &inputs.files),
            name: name.as_deref(),
            is_scorm: self.scorm,
            mathlive: self.mathlive,
            runtime: Runtime::find(self.runtime.as_deref()).map_err(Stop::WrongCall)?,
        };
        let files = export.files(&Offer::new(inputs.workspace, &inputs.files));
        let size =
            export::write(&files.map_err(Stop::Failed)?, &self.out).map_err(Stop::WrongCall)?;
        let (path, megabytes) = (self.out.display(), size as f64 / 1e6);
        Ok(writeln!(anstream::stdout(), "Wrote {path} ({megabytes:.1} MB)")?)
    }
}
