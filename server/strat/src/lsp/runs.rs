//! Asking a service, on another thread.

use serde_json::json;
use strat_analysis::compile;
use strat_engine::Cancel;
use strat_service::{Answer, Context, Failure, Reply, Service};
use tower_lsp::jsonrpc::Result;

use super::Server;
use super::command::Argument;
use crate::host;

pub(super) type Served = std::result::Result<Answer<Reply>, Failure>;

impl Server {
    pub(super) async fn request(&self, service: Service, argument: Argument) -> Result<Served> {
        let Argument { uri, mut request, .. } = argument;
        let (compiled, budget) = self.in_file(&uri, |session, file| {
            request.language =
                request.language.take().or_else(|| session.settings.language.clone());
            let rule = request.rule.as_deref();
            Ok((
                compile(&session.workspace, file, &request.exercise, rule),
                session.settings.budget(),
            ))
        })?;
        let server = self.clone();
        let work = move |cancel: &Cancel| {
            let locate = |site: &_| server.lock().location_of(site).map(|location| json!(location));
            let context =
                Context { cancel: cancel.clone(), locate: Some(&locate), ..host::context(budget) };
            service.answer(&compiled?, &request, &context)
        };
        self.in_background(Cancel::default(), work).await
    }
}
