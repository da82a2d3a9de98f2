//! The language server.

mod abilities;
mod background;
mod capabilities;
mod classroom;
mod command;
mod edits;
mod execute;
mod handlers;
mod lifetime;
mod manual;
mod markup;
mod nearby;
mod plain_client;
mod progress;
mod review;
mod routes;
mod runs;
mod scratch;
mod search;
mod session;
mod settings;
mod testing_view;
mod transport;

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use strat_analysis::{FileId, Source};
use strat_engine::Cancel;
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{MessageType, TextDocumentPositionParams, Url};
use tower_lsp::{Client, LspService};

use crate::cancel::CancelOnDrop;
use crate::watch::Watch;
use scratch::Scratch;
use search::Reach;
use session::{Changed, Outgoing, Session};

pub(crate) fn serve() -> std::io::Result<()> {
    let scratch = Arc::new(Scratch::default());
    lifetime::end_on_signal(scratch.clone())?;
    scratch::remove_abandoned();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let status = runtime.block_on(async {
        let (service, socket) = LspService::build(|client| Server::start(client, scratch.clone()))
            .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
            .finish();
        transport::serve(service, socket).await
    });
    lifetime::end(&scratch, status)
}

#[derive(Clone)]
struct Server {
    client: Client,
    scratch: Arc<Scratch>,
    shared: Arc<Shared>,
}

struct Shared {
    session: Mutex<Session>,
    /// Signalled when there may be a batch to check, or a sample or an attempt to run.
    has_changed: Condvar,
    /// The address of the student's page, for each file that has been tried.
    previews: Mutex<HashMap<Source, String>>,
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
    fn start(client: Client, scratch: Arc<Scratch>) -> Self {
        let (outbox, outgoing) = mpsc::unbounded_channel();
        let (watch, follower) = Watch::new();
        let server = Self {
            client,
            scratch: scratch.clone(),
            shared: Arc::new(Shared {
                session: Mutex::new(Session::new(outbox, follower, scratch)),
                has_changed: Condvar::new(),
                previews: Mutex::default(),
            }),
        };
        tokio::spawn(server.clone().deliver(outgoing));
        let [checker, runner, watcher] = [(); 3].map(|()| server.clone());
        std::thread::spawn(move || checker.run_batches());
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

    /// Answers about one document.
    fn in_file<T>(
        &self,
        uri: &Url,
        question: impl FnOnce(&mut Session, FileId) -> Result<T>,
    ) -> Result<T> {
        if self.lock().is_behind(uri) {
            self.change(|session| drop(session.turn_to(uri)));
        }
        self.ask(|session| {
            let file = session.turn_to(uri)?;
            question(session, file)
        })
    }

    /// Answers about an offset in one document.
    fn at<T>(
        &self,
        cursor: &TextDocumentPositionParams,
        question: impl FnOnce(&mut Session, FileId, usize) -> Result<T>,
    ) -> Result<T> {
        self.in_file(&cursor.text_document.uri, |session, file| {
            let offset = session.offset(file, cursor.position);
            question(session, file, offset)
        })
    }

    /// Changes the session, publishes what follows from that, and has the samples run.
    fn change(&self, change: impl FnOnce(&mut Session)) {
        let outcome = self.ask(|session| {
            change(session);
            session.publish();
            Ok(())
        });
        if outcome.is_ok() {
            self.shared.has_changed.notify_all();
        }
    }

    /// Brings in the files that a question is about, as they are on disk at this moment.
    fn load(&self, reach: Reach) {
        self.change(|session| {
            session.sync_with_disk();
            session.take_in(session.search(reach).run(&Cancel::default()));
        });
    }

    /// Like `load`, for what editors ask after every edit: a large folder must not hold up typing.
    async fn load_in_background(&self, reach: Reach) -> Result<()> {
        let search = self.ask(|session| Ok(session.search(reach)))?;
        let found = self.in_background(Cancel::default(), |cancel| search.run(cancel)).await?;
        self.change(|session| session.take_in(found));
        Ok(())
    }

    /// A message that nobody waits for.
    fn tell(&self, kind: MessageType, message: String) {
        let client = self.client.clone();
        tokio::spawn(async move { client.show_message(kind, message).await });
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
                Outgoing::Changed(params) => client.send_notification::<Changed>(params).await,
                Outgoing::Warning(text) => client.show_message(MessageType::WARNING, text).await,
                Outgoing::RefreshHints => {
                    drop(tokio::spawn(async move { client.inlay_hint_refresh().await }))
                }
                Outgoing::RefreshTokens => {
                    drop(tokio::spawn(async move { client.semantic_tokens_refresh().await }))
                }
                Outgoing::RefreshLenses => {
                    drop(tokio::spawn(async move { client.code_lens_refresh().await }))
                }
                Outgoing::Later(pause) => {
                    let server = self.clone();
                    tokio::spawn(async move {
                        tokio::time::sleep(pause).await;
                        server.change(Session::end_pause);
                    });
                }
            }
        }
    }

    fn watch_disk(&self, mut watch: Watch) {
        loop {
            watch.wait();
            self.change(Session::sync_with_disk);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_one_request_and_no_other() {
        let (service, _socket) = LspService::new(|client| Server::start(client, Arc::default()));
        let server = service.inner();
        assert_eq!(server.ask::<()>(|_| panic!("a bug")), Err(Error::internal_error()));
        assert_eq!(
            server.in_background::<()>(Cancel::default(), |_| panic!("a bug")).await,
            Err(Error::internal_error())
        );
        assert_eq!(server.ask(|session| Ok(session.workspace.files().count())), Ok(1));
    }
}
