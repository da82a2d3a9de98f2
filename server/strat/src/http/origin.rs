//! Which web pages may call the services.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use strat_service::ErrorCode;
use tower::{Layer, ServiceExt};
use tower_http::cors::{AllowOrigin, CorsLayer};

use super::app::App;
use super::refusal::refusal;

/// Refuses other origins outright: a browser would hide the reply, but the work would be done.
pub(super) async fn check(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    let origin = request.headers().get(header::ORIGIN).filter(|_| !is_own_page(request.headers()));
    let Some(origin) = origin else { return next.run(request).await };
    if !app.origins.iter().any(|allowed| allowed == "*" || origin == allowed.trim_end_matches('/'))
    {
        return refusal(
            ErrorCode::ForbiddenOrigin
                .because("this origin may not call the services; see --allow-origin"),
        );
    }
    let is_preflight = request.method() == Method::OPTIONS;
    let cors = CorsLayer::new()
        .allow_origin(AllowOrigin::mirror_request())
        .allow_methods([Method::GET, Method::POST])
        // The server asks for no credentials, but a proxy in front of it may.
        .allow_headers([header::CONTENT_TYPE, header::AUTHORIZATION])
        .expose_headers([header::RETRY_AFTER])
        .max_age(Duration::from_secs(3600));
    let Ok(mut response) = cors.layer(next).oneshot(request).await;
    if is_preflight {
        *response.status_mut() = StatusCode::NO_CONTENT;
    }
    response
}

/// Behind a proxy the host may differ, and then the browser's own word counts.
fn is_own_page(headers: &HeaderMap) -> bool {
    let text = |name: &str| headers.get(name).and_then(|value| value.to_str().ok());
    let host = text("origin").and_then(|origin| Some(origin.split_once("://")?.1));
    host.is_some() && host == text("host") || text("sec-fetch-site") == Some("same-origin")
}
