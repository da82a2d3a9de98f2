//! Which web pages may call the services.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use strat_ide::service::Failure;

use super::{App, refusal};

/// Refuses other origins outright: a browser would hide the reply, but the work would be done.
pub(super) async fn check(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    let origin = request.headers().get(header::ORIGIN).filter(|_| !is_own_page(request.headers()));
    let Some(origin) = origin.cloned() else { return next.run(request).await };
    if !app.origins.iter().any(|allowed| allowed == "*" || origin == allowed.trim_end_matches('/'))
    {
        return refusal(Failure::new(
            "forbidden-origin",
            "this origin may not call the services; see --allow-origin",
        ));
    }
    let mut response = if request.method() == Method::OPTIONS {
        let allowed = [
            (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST"),
            (header::ACCESS_CONTROL_ALLOW_HEADERS, "content-type"),
            (header::ACCESS_CONTROL_MAX_AGE, "3600"),
        ];
        (StatusCode::NO_CONTENT, allowed).into_response()
    } else {
        next.run(request).await
    };
    let headers = response.headers_mut();
    headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    headers.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static("retry-after"));
    headers.insert(header::VARY, HeaderValue::from_static("origin"));
    response
}

/// Behind a proxy the host may differ, and then the browser's own word counts.
fn is_own_page(headers: &HeaderMap) -> bool {
    let text = |name: &str| headers.get(name).and_then(|value| value.to_str().ok());
    let host = text("origin").and_then(|origin| Some(origin.split_once("://")?.1));
    host.is_some() && host == text("host") || text("sec-fetch-site") == Some("same-origin")
}
