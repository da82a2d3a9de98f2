//! The student's page on files that are being edited. The page asks now and then what has changed.

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use axum::routing::get;
use axum::{Json, Router};
use serde::Serialize;
use strat_engine::Budget;
use strat_page::Host;
use strat_service::{Bundle, Offer};

use super::{App, Limits, router};
use crate::export::offer_of;

/// The files as they are now, or why there are none.
pub(crate) type Draft = Result<Bundle, String>;

#[derive(Clone, Serialize)]
struct Status {
    /// Counts the versions that were served.
    edition: u32,
    /// Why the latest version is not served.
    #[serde(skip_serializing_if = "Option::is_none")]
    fault: Option<String>,
}

fn offer(draft: &Draft) -> Result<Offer, String> {
    offer_of(draft.as_ref()?, None)
}

/// Serves on a thread of its own until the process ends, and gives the address of the page.
pub(crate) fn preview(
    budget: Budget,
    draft: impl Fn() -> Draft + Send + Sync + 'static,
) -> Result<String, String> {
    let limits = Limits { budget, body: 1 << 20, time: Duration::from_secs(10), in_flight: 128 };
    let first = draft();
    let app = Arc::new(App::new(offer(&first)?, limits, Vec::new(), None));
    let page = router(app.clone(), Host::Editor, None);
    let seen = Mutex::new((first, Status { edition: 0, fault: None }));
    let status = Arc::new(move || {
        let (last, status) = &mut *seen.lock().unwrap_or_else(PoisonError::into_inner);
        let now = draft();
        if now != *last {
            status.fault = offer(&now).map(|offer| app.replace(offer)).err();
            status.edition += u32::from(status.fault.is_none());
            *last = now;
        }
        status.clone()
    });
    let ask = async move || Json(tokio::task::spawn_blocking(move || status()).await.ok());
    listen(page.route("/edition", get(ask)))
        .map_err(|error| format!("cannot serve the page: {error}"))
}

fn listen(page: Router) -> io::Result<String> {
    // Other users of this machine can reach the port, but cannot guess the path.
    let secret = format!("{:032x}", secret());
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    listener.set_nonblocking(true)?;
    let address = format!("http://{}/{secret}/", listener.local_addr()?);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let routes = Router::new().nest_service(&format!("/{secret}"), page);
    let serve = async { axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await };
    std::thread::spawn(move || runtime.block_on(serve));
    Ok(address)
}

/// The keys of a `RandomState` come from the system.
fn secret() -> u128 {
    use std::hash::{BuildHasher, RandomState};
    let state = RandomState::new();
    u128::from(state.hash_one(0)) << 64 | u128::from(state.hash_one(1))
}
