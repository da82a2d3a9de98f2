//! The routes of the student's page.

use axum::Router;
use axum::body::Bytes;
use axum::http::header;
use axum::routing::get;
use strat_page::Host;

use crate::mathlive::MathLive;

pub(super) fn routes<S: Clone + Send + Sync + 'static>(
    host: Host,
    mathlive: Option<MathLive>,
) -> Router<S> {
    let mut files = strat_page::files(host, mathlive.as_ref().map(|editor| &*editor.module));
    let mut policy = "default-src 'self'; img-src data:; base-uri 'none'".to_owned();
    if let Some(MathLive { origin, files: more, .. }) = mathlive {
        // MathLive lays formulas out with inline styles.
        policy += &format!(
            "; script-src 'self' {origin}; font-src 'self' {origin}; style-src 'self' 'unsafe-inline'"
        );
        files.extend(more);
    }
    files.into_iter().fold(Router::new(), |router, file| {
        let caching =
            if file.media_type().starts_with("font") { "max-age=86400" } else { "no-cache" };
        let headers = [
            (header::CONTENT_TYPE, file.media_type().to_owned()),
            (header::CACHE_CONTROL, caching.to_owned()),
            (header::CONTENT_SECURITY_POLICY, policy.clone()),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff".to_owned()),
        ];
        let route = format!("/{}", file.path.trim_start_matches("index.html"));
        let contents = Bytes::from(file.contents.into_owned());
        router.route(&route, get(async move || (headers, contents)))
    })
}
