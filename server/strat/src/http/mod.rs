//! The feedback services over HTTP. Nothing is kept between requests, and none reads a file.

mod app;
mod logbook;
mod openapi;
mod origin;
mod page;
mod preview;
mod refusal;
mod services;

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::response::IntoResponse;
use axum::routing::{get, post};
use axum::serve::ListenerExt;
use axum::{Json, Router, middleware};
use strat_page::Host;
use strat_service::{ErrorCode, Service};

pub(crate) use app::{App, Limits};
pub(crate) use logbook::Logbook;
use openapi::Health;
pub(crate) use preview::{Draft, preview};
use refusal::refusal;

use crate::mathlive::MathLive;

/// Serves until SIGTERM or Ctrl-C, and then finishes the requests that are under way.
pub(crate) fn serve(
    app: Arc<App>,
    mathlive: Option<MathLive>,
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
            served = axum::serve(listener, router(app, Host::Server, mathlive)).with_graceful_shutdown(drain) => served,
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

fn router(app: Arc<App>, host: Host, mathlive: Option<MathLive>) -> Router {
    let exercises =
        async |State(app): State<Arc<App>>| Json(app.edition().offer.listing()).into_response();
    let assignments =
        async |State(app): State<Arc<App>>| Json(app.edition().offer.assignments()).into_response();
    let mut routes = vec![
        ("/health".to_owned(), get(async || Json(Health { status: "ok" }))),
        ("/v1/exercises".to_owned(), get(exercises)),
        ("/v1/assignments".to_owned(), get(assignments)),
        ("/v1/openapi.json".to_owned(), get(openapi::answer)),
    ];
    routes.extend(Service::ALL.iter().map(|&service| {
        (
            openapi::route(service),
            post(move |State(app), body| services::answer(app, service, body)),
        )
    }));
    let mut router = Router::new();
    for (path, handler) in routes {
        // The server's URL in the OpenAPI document ends in `/`, and a client may just append a path.
        router = router.route(&format!("/{path}"), handler.clone()).route(&path, handler);
    }
    router
        .merge(page::routes(host, mathlive))
        .fallback(async || {
            refusal(
                ErrorCode::NotFound.because("there is no such route; /v1/openapi.json lists them"),
            )
        })
        .method_not_allowed_fallback(async || {
            refusal(ErrorCode::WrongMethod.because("services take POST, and all else GET"))
        })
        .layer(middleware::from_fn_with_state(app.clone(), origin::check))
        .with_state(app)
}
