//! `POST /v1/SERVICE`, within the limits.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Json;
use axum::body::{Body, to_bytes};
use axum::response::{IntoResponse, Response};
use strat_engine::{Budget, Cancel};
use strat_service::{Answer, Context, ErrorCode, Failure, Reply, Request, Service};
use tokio::sync::OwnedSemaphorePermit;

use super::app::App;
use super::refusal::refusal;
use crate::cancel::CancelOnDrop;
use crate::host;

const LOG_PATIENCE: Duration = Duration::from_millis(200);

pub(super) async fn answer(app: Arc<App>, service: Service, body: Body) -> Response {
    let time = app.limits.time;
    let late = |_| {
        Err(ErrorCode::Limit.because(format!("this request went past the time limit of {time:?}")))
    };
    let start = Instant::now();
    let result = tokio::time::timeout(time, reply(&app, service, body)).await.unwrap_or_else(late);
    let error = result.as_ref().err().map(|failure| tracing::field::display(failure.code));
    tracing::debug!(service = service.name(), error, time = ?start.elapsed());
    match result {
        Ok(reply) => Json(reply).into_response(),
        Err(failure) => refusal(failure),
    }
}

async fn reply(app: &App, service: Service, body: Body) -> Result<Answer<Reply>, Failure> {
    let busy = || {
        ErrorCode::Busy.because(format!(
            "the limit of {} requests are under way; try again",
            app.limits.in_flight
        ))
    };
    let too_large = |_| {
        ErrorCode::TooLarge.because(format!(
            "the body is past the size limit of {} bytes, or was cut off",
            app.limits.body
        ))
    };
    // A slow sender takes no permit while it is sending.
    let bytes = to_bytes(body, app.limits.body).await.map_err(too_large)?;
    let _permit = app.in_flight.clone().try_acquire_owned().map_err(|_| busy())?;
    let request = Arc::new(Request::parse(&bytes)?);
    let (edition, budget, light) = (app.edition(), app.limits.budget, app.limits.light_budget());

    let full = budget.work;

    // Dropped when the client goes away, or the time is up.
    let cancel = Cancel::default();
    let _guard = CancelOnDrop::new(&cancel);
    let attempt = async |budget: Budget, permit: Option<OwnedSemaphorePermit>| {
        let (edition, request, cancel) = (edition.clone(), request.clone(), cancel.clone());
        let work = tokio::task::spawn_blocking(move || {
            let _permit = permit;
            edition.offer.answer(
                service,
                &request,
                &Context { cancel, can_retry: budget.work < full, ..host::context(budget) },
            )
        });
        work.await.unwrap_or_else(|error| {
            tracing::error!(service = service.name(), "{error}");
            Err(ErrorCode::Internal.because("Strat has a bug; please report this request"))
        })
    };
    let answered = match attempt(light, None).await {
        Err(failure) if failure.code == ErrorCode::Limit && budget.work > light.work => {
            attempt(budget, Some(app.heavy.clone().acquire_owned().await.map_err(|_| busy())?))
                .await
        }
        answered => answered,
    };
    let is_a_step = answered
        .as_ref()
        .err()
        .is_none_or(|failure| matches!(failure.code, ErrorCode::BadTerm | ErrorCode::Limit));
    if let Some(logbook) =
        app.logbook.clone().filter(|_| service == Service::Diagnose && is_a_step && !request.replay)
    {
        // No reply waits for the disk for long.
        let written = tokio::task::spawn_blocking(move || logbook.append(&request));
        tokio::time::timeout(LOG_PATIENCE, written).await.ok();
    }
    answered
}
