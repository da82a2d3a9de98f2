//! The language server.

mod capabilities;
mod command;
mod execute;
mod handlers;
mod lifecycle;
mod plain_client;
mod runs;
mod session;
mod testing_view;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use strat_engine::Cancel;
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::{Client, LspService};

use crate::cancel::CancelOnDrop;
use crate::watch::Watch;
use session::{Outgoing, Session};

pub(crate) fn serve() -> std::io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let status = runtime.block_on(async {
        let (service, socket) = LspService::build(Server::start).custom_method("window/workDoneProgress/cancel", Server::cancel_progress).finish();
        let server = service.inner().clone();
        let (service, exit) = lifecycle::watch(service);
        // With the default of four, a few long runs would hold up typing and cancelling.
        let transport = tower_lsp::Server::new(tokio::io::stdin(), tokio::io::stdout(), socket).concurrency_level(1024);
        tokio::pin!(exit);
        let status = tokio::select! {
            status = &mut exit => status,
            () = transport.serve(service) => tokio::time::timeout(Duration::from_millis(200), exit).await.unwrap_or(0),
        };
        server.lock().remove_scratch();
        status
    });
    // Returning would wait for the thread that reads standard input.
    std::process::exit(status)
}

#[derive(Clone)]
struct Server {
    client: Client,
    shared: Arc<Shared>,
}

struct Shared {
    session: Mutex<Session>,
    /// Signalled when a sample or an attempt may be waiting to run.
    has_work: Condvar,
}

fn failure(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}

/// Turns a panic into an error for this one request.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        tracing::error!("Strat has a bug; this one request fails");
        Err(Error::internal_error())
    })
}

impl Server {
    fn start(client: Client) -> Self {
        let (outbox, outgoing) = mpsc::unbounded_channel();
        let (watch, follower) = Watch::new();
        let server = Self {
            client,
            shared: Arc::new(Shared {
                session: Mutex::new(Session::new(outbox, follower)),
                has_work: Condvar::new(),
            }),
        };
        tokio::spawn(server.clone().deliver(outgoing));
        let (runner, watcher) = (server.clone(), server.clone());
        std::thread::spawn(move || runner.run_trials());
        std::thread::spawn(move || watcher.watch_disk(watch));
        server
    }

    fn lock(&self) -> MutexGuard<'_, Session> {
        self.shared.session.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Answers from the session. It is not async, so it sees every edit that came before it.
    fn ask<T>(&self, question: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        guarded(|| question(&mut self.lock()))
    }

    /// Changes the session, publishes what follows from that, and has the samples run.
    fn change(&self, change: impl FnOnce(&mut Session)) {
        let outcome = self.ask(|session| {
            change(session);
            session.publish();
            Ok(())
        });
        if outcome.is_ok() {
            self.shared.has_work.notify_one();
        }
    }

    /// Runs `work` on another thread. `$/cancelRequest` drops this future, which cancels it.
    async fn in_background<T: Send + 'static>(
        &self,
        cancel: Cancel,
        work: impl FnOnce(&Cancel) -> T + Send + 'static,
    ) -> Result<T> {
        let guard = CancelOnDrop::new(&cancel);
        let result = tokio::task::spawn_blocking(move || work(&cancel)).await;
        guard.disarm();
        result.map_err(|_| Error::internal_error())
    }

    /// One task sends all diagnostics, so that they arrive in the order of the versions.
    async fn deliver(self, mut outgoing: mpsc::UnboundedReceiver<Outgoing>) {
        while let Some(message) = outgoing.recv().await {
            let client = self.client.clone();
            match message {
                Outgoing::Diagnostics(params) => {
                    client.publish_diagnostics(params.uri, params.diagnostics, params.version).await
                }
                Outgoing::RefreshHints => {
                    drop(tokio::spawn(async move { client.inlay_hint_refresh().await }))
                }
            }
        }
    }

    fn run_trials(&self) {
        let mut session = self.lock();
        let mut has_news = false;
        loop {
            let Ok(Some(trial)) = guarded(|| Ok(session.workspace.next_trial())) else {
                if std::mem::take(&mut has_news) {
                    session.refresh_hints();
                }
                session =
                    self.shared.has_work.wait(session).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            let budget = session.settings.budget();
            drop(session);
            let outcome = guarded(|| Ok(trial.run(budget)));
            session = self.lock();
            has_news = true;
            if let Ok(outcome) = outcome {
                session.record(outcome);
            }
        }
    }

    fn watch_disk(&self, mut watch: Watch) {
        loop {
            watch.wait();
            self.change(|session| session.workspace.sync_with_disk());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_one_request_and_no_other() {
        let (service, _socket) = LspService::new(Server::start);
        let server = service.inner();
        assert_eq!(server.ask::<()>(|_| panic!("a bug")), Err(Error::internal_error()));
        assert_eq!(
            server.in_background::<()>(Cancel::default(), |_| panic!("a bug")).await,
            Err(Error::internal_error())
        );
        assert_eq!(server.ask(|session| Ok(session.workspace.files().count())), Ok(1));
    }
}
