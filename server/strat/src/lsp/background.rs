//! The threads that check and run what a keystroke should not wait for. Each holds the lock only to
//! take its work and to hand it in.

use std::sync::MutexGuard;
use std::time::Duration;

use strat_engine::Cancel;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::session::Session;
use super::{Server, guarded};

/// With few cores, work that began at once would hold up the diagnostics that are on their way out.
const HEAD_START: Duration = Duration::from_millis(3);

impl Server {
    fn await_change(&self, session: MutexGuard<Session>) -> MutexGuard<'_, Session> {
        drop(self.shared.has_changed.wait(session));
        std::thread::sleep(HEAD_START);
        self.lock()
    }

    pub(super) fn run_batches(&self) {
        loop {
            let mut session = self.lock();
            let batch = loop {
                match session.workspace.next_batch() {
                    Some(batch) => break batch,
                    None => session = self.await_change(session),
                }
            };
            drop(session);
            let checked = guarded(|| Ok(batch.run())).unwrap_or_default();
            self.change(|session| session.workspace.receive(checked));
        }
    }

    /// Waits until all is known that bears on the diagnostics of a document.
    pub(super) async fn settled(&self, uri: &Url) -> Result<()> {
        let file = self.in_file(uri, |_, file| Ok(file))?;
        let is_busy = move |session: &mut Session| {
            session.workspace.has(file) && !session.workspace.is_settled(file)
        };
        if !is_busy(&mut self.lock()) {
            return Ok(());
        }
        let server = self.clone();
        let wait =
            move |_: &Cancel| drop(server.shared.has_changed.wait_while(server.lock(), is_busy));
        self.in_background(Cancel::default(), wait).await
    }

    pub(super) fn run_trials(&self) {
        let mut session = self.lock();
        loop {
            let Ok(Some(trial)) = guarded(|| Ok(session.workspace.next_trial())) else {
                session.rest();
                session = self.await_change(session);
                continue;
            };
            let budget = session.settings.budget();
            drop(session);
            let outcome = guarded(|| Ok(trial.run(budget)));
            session = self.lock();
            if let Ok(outcome) = outcome {
                session.record(outcome);
            }
        }
    }
}
