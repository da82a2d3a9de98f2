//! Long work, which the client shows and can cancel.

use strat_engine::Cancel;
use strat_engine::Workers;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::Server;
use crate::host::AllCores;

impl Server {
    /// The progress ends when they are dropped.
    pub(super) fn workers(&self, title: String, cancel: &Cancel) -> impl Workers + use<> {
        let (sender, percentages) = tokio::sync::watch::channel(0);
        if self.lock().abilities.progress {
            let token = ProgressToken::String(format!("strat/test/{:x}", fastrand::u64(..)));
            tokio::spawn(self.clone().report_progress(token, title, cancel.clone(), percentages));
        }
        AllCores(move |done, total| {
            sender.send_modify(|share| *share = (100 * done / total) as u32)
        })
    }

    async fn report_progress(
        self,
        token: ProgressToken,
        title: String,
        cancel: Cancel,
        mut percentages: tokio::sync::watch::Receiver<u32>,
    ) {
        if self
            .client
            .send_request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams {
                token: token.clone(),
            })
            .await
            .is_err()
        {
            return;
        }
        self.lock().tests.insert(token.clone(), cancel);
        let send = |value| {
            self.client.send_notification::<Progress>(ProgressParams {
                token: token.clone(),
                value: ProgressParamsValue::WorkDone(value),
            })
        };
        send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title,
            cancellable: Some(true),
            percentage: Some(0),
            message: None,
        }))
        .await;
        while percentages.changed().await.is_ok() {
            let percentage = Some(*percentages.borrow_and_update());
            send(WorkDoneProgress::Report(WorkDoneProgressReport {
                percentage,
                ..Default::default()
            }))
            .await;
        }
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
        self.lock().tests.remove(&token);
    }

    pub(super) async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.lock().tests.get(&params.token).inspect(|cancel| cancel.cancel());
    }
}
