//! `strat fmt`

use std::io::Write;
use std::path::{Path, PathBuf};

use strat_analysis::LIBRARY;
use strat_syntax::{Document, MAX_BYTES, format};

use super::inputs::files_at;
use super::overwrite::Writer;
use super::stop::{Stop, complain};
use crate::disk;

#[derive(clap::Args)]
pub(super) struct Fmt {
    /// Files and folders
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that are not formatted, and fail if there are any
    #[arg(long)]
    check: bool,
}

impl Fmt {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let (mut is_fine, writer) = (true, Writer::new()?);
        for path in &self.paths {
            for file in files_at(path)? {
                is_fine &= self.format(&file, &writer)?;
            }
        }
        if is_fine { Ok(()) } else { Err(Stop::Findings) }
    }

    fn format(&self, path: &Path, writer: &Writer) -> Result<bool, Stop> {
        let name = path.display();
        if !path.exists() && LIBRARY.iter().any(|(module, _)| path == Path::new(module)) {
            return Ok(true);
        }
        let decoded = disk::read(path)
            .map_err(|reason| Stop::WrongCall(format!("cannot read {name}: {reason}")))?;
        let document = Document::new(&decoded.text);
        let mut is_fine = true;
        for (index, declaration) in document.declarations().iter().enumerate() {
            if let Some(error) = declaration.errors.first() {
                let line =
                    document.rope().byte_to_line(document.offset(index) + error.span.start) + 1;
                complain(&format!(
                    "{name}:{line}: {}; this declaration is left as it is",
                    error.message
                ));
                is_fine = false;
            }
        }
        let formatted = format(&document).concat();
        // A file that is too large has no declarations to format.
        if formatted == decoded.text || formatted.is_empty() && !is_fine {
            return Ok(is_fine);
        }
        let bytes = decoded.encode(&formatted);
        if bytes.len().max(formatted.len()) > MAX_BYTES {
            let limit = MAX_BYTES >> 20;
            complain(&format!(
                "{name} is left as it is: formatted, it would be past the size limit of {limit} MiB"
            ));
            return Ok(false);
        }
        if self.check {
            writeln!(anstream::stdout(), "{name} is not formatted")?;
            return Ok(false);
        }
        writer.overwrite(path, &bytes).map_err(|error| {
            Stop::WrongCall(format!("cannot write {name}: {}", disk::reason(error)))
        })?;
        Ok(is_fine)
    }
}
