//! `strat call`

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::PathBuf;

use strat_engine::Cancel;
use strat_ide::service::{Catalogue, Reply, Request};
use strat_syntax::MAX_BYTES;

use super::inputs::Inputs;
use super::{BudgetOptions, Stop};

#[derive(clap::Args)]
pub(super) struct Call {
    file: PathBuf,
    #[command(flatten)]
    budget: BudgetOptions,
}

impl Call {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let (inputs, file) = Inputs::one(&self.file)?;
        let (catalogue, cancel) = (Catalogue::new(inputs.workspace), Cancel::default());
        let (mut input, mut output) = (
            BufReader::new(io::stdin().lock()),
            BufWriter::with_capacity(1 << 16, io::stdout().lock()),
        );
        while let Some(line) = next_line(&mut input)? {
            if !line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii().is_empty() {
                let reply = Request::parse(&line).and_then(|request| {
                    catalogue.answer(file, &request, self.budget.into(), &cancel)
                });
                serde_json::to_writer(&mut output, &reply.unwrap_or_else(Reply::from))
                    .map_err(io::Error::from)?;
                output.write_all(b"\n")?;
                output.flush()?;
            }
        }
        Ok(())
    }
}

/// Of a line that is too long, only enough to tell.
fn next_line(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    input.take(MAX_BYTES as u64 + 1).read_until(b'\n', &mut line)?;
    if line.len() > MAX_BYTES && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    Ok((!line.is_empty()).then_some(line))
}
