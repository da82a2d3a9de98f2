//! The feedback services over HTTP. Nothing is kept between requests, and none reads a file.

mod offer;
mod openapi;
mod origin;
mod services;

use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::serve::ListenerExt;
use axum::{Json, Router, middleware};
use serde_json::json;
use strat_engine::Budget;
use strat_ide::service::{Failure, Reply};
use tokio::sync::Semaphore;

pub(crate) use offer::Offer;

const PAGE: &[(&str, &str, &str)] = &[
    ("/", "text/html; charset=utf-8", include_str!("../../web/index.html")),
    ("/page.css", "text/css; charset=utf-8", include_str!("../../web/page.css")),
    ("/page.js", "text/javascript; charset=utf-8", include_str!("../../web/page.js")),
    ("/words.js", "text/javascript; charset=utf-8", include_str!("../../web/words.js")),
];

pub(crate) struct Limits {
    pub budget: Budget,
    pub body: usize,
    pub time: Duration,
    pub in_flight: usize,
}

pub(crate) struct App {
    offer: RwLock<Arc<Offer>>,
    limits: Limits,
    origins: Vec<String>,
    in_flight: Arc<Semaphore>,
    /// One permit for each core, for the requests that need more than a little work.
    heavy: Arc<Semaphore>,
}

impl App {
    pub(crate) fn new(offer: Offer, limits: Limits, origins: Vec<String>) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let [in_flight, heavy] =
            [limits.in_flight, cores].map(|permits| Arc::new(Semaphore::new(permits)));
        Self { offer: RwLock::new(Arc::new(offer)), limits, origins, in_flight, heavy }
    }

    pub(crate) fn replace(&self, offer: Offer) {
        *self.offer.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(offer);
    }

    fn offer(&self) -> Arc<Offer> {
        self.offer.read().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// Serves until SIGTERM or Ctrl-C, and then finishes the requests that are under way.
pub(crate) fn serve(
    app: Arc<App>,
    listener: std::net::TcpListener,
    announce: impl FnOnce(SocketAddr),
) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build()?;
    let served = runtime.block_on(async {
        listener.set_nonblocking(true)?;
        let listener = tokio::net::TcpListener::from_std(listener)?;
        let (drain, give_up, grace) =
            (stop_signal()?, stop_signal()?, app.limits.time + Duration::from_secs(1));
        announce(listener.local_addr()?);
        let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
        tokio::select! {
            served = axum::serve(listener, router(app)).with_graceful_shutdown(drain) => served,
            // A client that never completes its request must not keep the process alive.
            () = async { give_up.await; tokio::time::sleep(grace).await } => Ok(()),
        }
    });
    runtime.shutdown_background();
    served
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

fn router(app: Arc<App>) -> Router {
    let mut router = Router::new()
        .route("/health", get(async || Json(json!({"status": "ok"}))))
        .route(
            "/v1/exercises",
            get(async |State(app): State<Arc<App>>| Json(app.offer().listing.clone())),
        )
        .route(
            "/v1/openapi.json",
            get(async |State(app): State<Arc<App>>| Json(openapi::document(&app.offer()))),
        );
    for &(service, name, _) in openapi::SERVICES {
        router = router.route(
            &format!("/v1/{name}"),
            post(move |State(app), body| services::answer(app, service, body)),
        );
    }
    for &(path, kind, text) in PAGE {
        let headers = [
            (header::CONTENT_TYPE, kind),
            (header::CONTENT_SECURITY_POLICY, "default-src 'self'; img-src data:; base-uri 'none'"),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        ];
        router = router.route(path, get(async move || (headers, text)));
    }
    router
        .fallback(async || {
            refusal(Failure::new(
                "not-found",
                "there is no such route; /v1/openapi.json lists them",
            ))
        })
        .method_not_allowed_fallback(async || {
            refusal(Failure::new("wrong-method", "services take POST, and all else GET"))
        })
        .layer(middleware::from_fn_with_state(app.clone(), origin::check))
        .with_state(app)
}

fn refusal(failure: Failure) -> Response {
    let status = match failure.code {
        "bad-request" | "ambiguous-exercise" => StatusCode::BAD_REQUEST,
        "forbidden-origin" => StatusCode::FORBIDDEN,
        "not-found" | "unknown-exercise" => StatusCode::NOT_FOUND,
        "wrong-method" => StatusCode::METHOD_NOT_ALLOWED,
        "too-large" => StatusCode::PAYLOAD_TOO_LARGE,
        "internal" => StatusCode::INTERNAL_SERVER_ERROR,
        "busy" => {
            return (
                StatusCode::SERVICE_UNAVAILABLE,
                [(header::RETRY_AFTER, "1")],
                Json(Reply::from(failure)),
            )
                .into_response();
        }
        _ => StatusCode::UNPROCESSABLE_ENTITY,
    };
    (status, Json(Reply::from(failure))).into_response()
}
