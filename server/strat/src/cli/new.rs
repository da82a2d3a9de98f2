//! `strat new`

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::stop::Stop;

const EXERCISE: &str = "exercise.strat";

/// Each file with its text.
const TEMPLATE: [(&str, &str); 4] = [
    (EXERCISE, include_str!("../../template/exercise.strat")),
    (".editorconfig", include_str!("../../template/editorconfig")),
    (".vscode/settings.json", include_str!("../../template/settings.json")),
    (".github/workflows/exercises.yml", include_str!("../../template/workflow.yml")),
];

#[derive(clap::Args)]
pub(super) struct New {
    /// The folder to make. It may exist, if it has none of the files
    #[arg(value_name = "NAME", value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
}

impl New {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let files = TEMPLATE.map(|(name, text)| (self.folder.join(name), text));
        if let Some(obstacle) = files.iter().find_map(|(path, _)| obstacle(path)) {
            let message = format!("{} is in the way, so nothing was written", obstacle.display());
            return Err(Stop::WrongCall(message));
        }
        let mut out = io::stdout();
        for (path, text) in &files {
            create(path, text).map_err(|error| {
                Stop::Failed(format!("cannot write {}: {error}", path.display()))
            })?;
        }
        writeln!(out, "Made {}, with editor settings and a CI recipe.", files[0].0.display())?;
        Ok(writeln!(
            out,
            "In its folder, try `strat run {EXERCISE}`, `strat test .` and `strat serve .`"
        )?)
    }
}

/// The file itself, or something that is no folder where one is needed. A broken link counts.
fn obstacle(file: &Path) -> Option<&Path> {
    file.ancestors()
        .find(|&path| path.symlink_metadata().is_ok() && (path == file || !path.is_dir()))
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map(fs::create_dir_all).transpose()?;
    File::create_new(path)?.write_all(text.as_bytes())
}
