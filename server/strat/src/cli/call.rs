//! `strat call`

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;

use strat_service::{Catalogue, Request, Response, Service};

use super::budget::BudgetOptions;
use super::inputs::Inputs;
use super::report::{is_stray_byte, render};
use super::stop::Stop;
use crate::host;
use crate::lines::Lines;

#[derive(clap::Args)]
pub(super) struct Call {
    file: PathBuf,
    #[command(flatten)]
    budget: BudgetOptions,
}

impl Call {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let (inputs, file) = Inputs::one(&self.file)?;
        render(&inputs, is_stray_byte, &mut anstream::stderr())?;
        let (catalogue, context) =
            (Catalogue::new(inputs.workspace), host::context(self.budget.into()));
        let answer = |line: String| {
            let request = Request::parse(line.as_bytes())?;
            catalogue.answer(file, Service::asked_by(&request)?, &request, &context)
        };
        let (mut lines, output) = (Lines::new(io::stdin().lock())?, Output::new());
        while let Some(line) = lines.next()? {
            if !line.as_ref().is_ok_and(|line| line.trim_ascii().is_empty()) {
                output.write(&line.and_then(answer).into())?;
            }
            if !lines.has_more() {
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

    fn write(&self, reply: &Response) -> io::Result<()> {
        let mut buffer = self.lock();
        serde_json::to_writer(&mut *buffer, reply)?;
        buffer.write_all(b"\n")?;
        self.flusher.unpark();
        Ok(())
    }
}
