//! `strat call`

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;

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
        let (mut input, output) =
            (BufReader::with_capacity(1 << 16, io::stdin().lock()), Output::new());
        while let Some(line) = next_line(&mut input)? {
            if !line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii().is_empty() {
                let reply = Request::parse(&line).and_then(|request| {
                    catalogue.answer(file, &request, self.budget.into(), &cancel)
                });
                output.write(&reply.unwrap_or_else(Reply::from))?;
            }
            if !input.buffer().contains(&b'\n') {
                output.lock().flush()?;
            }
        }
        Ok(())
    }
}

/// A write for each reply costs as much as a small request. So while more requests are waiting,
/// replies collect for a millisecond, and then go out however long the next one takes.
struct Output {
    buffer: Arc<Mutex<BufWriter<io::Stdout>>>,
    flusher: Thread,
}

impl Output {
    fn new() -> Self {
        let buffer = Arc::new(Mutex::new(BufWriter::with_capacity(1 << 16, io::stdout())));
        let shared = buffer.clone();
        let flush_soon = move || loop {
            thread::park();
            thread::sleep(Duration::from_millis(1));
            // An error comes again at the next flush of the main thread, which reports it.
            shared.lock().unwrap_or_else(PoisonError::into_inner).flush().ok();
        };
        Self { buffer, flusher: thread::spawn(flush_soon).thread().clone() }
    }

    fn lock(&self) -> MutexGuard<'_, BufWriter<io::Stdout>> {
        self.buffer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self, reply: &Reply) -> io::Result<()> {
        let mut buffer = self.lock();
        serde_json::to_writer(&mut *buffer, reply)?;
        buffer.write_all(b"\n")?;
        self.flusher.unpark();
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
