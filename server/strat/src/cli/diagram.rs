//! `strat diagram`

use std::io::Write;
use std::path::PathBuf;

use super::inputs::Inputs;
use super::stop::Stop;

#[derive(clap::Args)]
pub(super) struct Diagram {
    file: PathBuf,
    /// A strategy or an exercise
    name: String,
    /// Use light lines on a dark ground
    #[arg(long)]
    dark: bool,
}

impl Diagram {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let (inputs, file) = Inputs::one(&self.file)?;
        let svg = strat_ide::diagram(&inputs.workspace, file, &self.name, self.dark)
            .map_err(Stop::WrongCall)?;
        Ok(writeln!(std::io::stdout(), "{svg}")?)
    }
}
