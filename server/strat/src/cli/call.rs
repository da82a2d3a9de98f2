//! `strat call`

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;

use rayon::iter::{ParallelBridge, ParallelIterator};
use strat_service::{Catalogue, Failure, Request, Response, Service};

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
        let (catalogue, budget) = (Catalogue::new(inputs.workspace), self.budget.into());
        let answer = |line: Result<String, Failure>| -> Response {
            let answered = line.and_then(|line| {
                let request = Request::parse(line.as_bytes())?;
                catalogue.answer(
                    file,
                    Service::asked_by(&request)?,
                    &request,
                    &host::context(budget),
                )
            });
            answered.into()
        };
        let (mut lines, output) = (Lines::new(io::stdin().lock())?, Output::new());
        while let Some(mut waiting) = arrived(&mut lines)? {
            let reply = |(number, line)| output.write(number, &answer(line));
            let (are_several, first) = (waiting.len() > 1, output.lock().next);
            waiting.retain(|line| !line.as_ref().is_ok_and(|line| line.trim_ascii().is_empty()));
            let mut numbered = (first..).zip(waiting);
            // No reply depends on another, so those that are asked for together can use all cores.
            if are_several {
                numbered.par_bridge().try_for_each(reply)?;
            } else {
                numbered.try_for_each(reply)?;
            }
            output.lock().stdout.flush()?;
        }
        Ok(())
    }
}

/// The next line, and those that came with it.
fn arrived(lines: &mut Lines<impl Read>) -> io::Result<Option<Vec<Result<String, Failure>>>> {
    let mut all = Vec::new();
    while (all.is_empty() || lines.has_more())
        && let Some(line) = lines.next()?
    {
        all.push(line);
    }
    Ok(Some(all).filter(|all| !all.is_empty()))
}

/// A write for each reply costs as much as a small request. So while more requests are waiting,
/// replies collect for a millisecond, and then go out however long the next one takes.
struct Output {
    queue: Arc<Mutex<Queue>>,
    flusher: Thread,
}

struct Queue {
    stdout: BufWriter<io::Stdout>,
    /// The number of the reply whose turn it is.
    next: usize,
    early: BTreeMap<usize, Vec<u8>>,
}

impl Output {
    fn new() -> Self {
        let stdout = BufWriter::with_capacity(1 << 16, io::stdout());
        let queue = Arc::new(Mutex::new(Queue { stdout, next: 0, early: BTreeMap::new() }));
        let shared = queue.clone();
        let flush_soon = move || loop {
            thread::park();
            thread::sleep(Duration::from_millis(1));
            // An error comes again at the next flush of the main thread, which reports it.
            shared.lock().unwrap_or_else(PoisonError::into_inner).stdout.flush().ok();
        };
        Self { queue, flusher: thread::spawn(flush_soon).thread().clone() }
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Replies go out in the order of their numbers.
    fn write(&self, number: usize, reply: &Response) -> io::Result<()> {
        let mut line = serde_json::to_vec(reply)?;
        line.push(b'\n');
        let Queue { stdout, next, early } = &mut *self.lock();
        early.insert(number, line);
        while let Some(line) = early.remove(next) {
            stdout.write_all(&line)?;
            *next += 1;
        }
        self.flusher.unpark();
        Ok(())
    }
}
