//! The student page, and the formula editor that it may load.

use std::path::Path;

use axum::Router;
use axum::body::Bytes;
use axum::http::{Uri, header};
use axum::routing::get;

const HTML: &str = "text/html; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
const MODULE: &str = "mathlive.min.mjs";

const FILES: &[(&str, &str, &str)] = &[
    ("/page.css", "text/css; charset=utf-8", include_str!("../../web/page.css")),
    ("/page.js", SCRIPT, include_str!("../../web/page.js")),
    ("/elements.js", SCRIPT, include_str!("../../web/elements.js")),
    ("/step.js", SCRIPT, include_str!("../../web/step.js")),
    ("/words.js", SCRIPT, include_str!("../../web/words.js")),
];

/// Where the page loads MathLive from.
#[derive(Debug, Clone)]
pub(crate) struct MathLive {
    module: String,
    /// The other server that has it, or else empty.
    origin: String,
    /// What this server has to serve: the route, the type and the contents.
    files: Vec<(String, &'static str, Bytes)>,
}

impl MathLive {
    /// From the URL or the path of the package's folder, or of the module in it.
    pub(crate) fn at(place: &str) -> Result<Self, String> {
        if place.contains("://") {
            Self::on_the_web(place)
        } else {
            Self::on_disk(Path::new(place))
        }
    }

    fn on_the_web(url: &str) -> Result<Self, String> {
        // It goes into an attribute and a header as it is.
        let is_plain =
            url.chars().all(|next| next.is_ascii_alphanumeric() || "-._~:/@+%[]".contains(next));
        let uri = url.parse::<Uri>().ok().filter(|_| is_plain);
        let (Some(scheme @ ("http" | "https")), Some(host)) =
            uri.as_ref().map_or((None, None), |uri| (uri.scheme_str(), uri.authority()))
        else {
            return Err("expected a URL with http or https and without a query, or a folder".into());
        };
        let module = if url.ends_with(".mjs") {
            url.into()
        } else {
            format!("{}/{MODULE}", url.trim_end_matches('/'))
        };
        Ok(Self { module, origin: format!("{scheme}://{host}"), files: Vec::new() })
    }

    /// Reads it now, so that no request reads a file.
    fn on_disk(path: &Path) -> Result<Self, String> {
        let module = if path.is_file() { path.into() } else { path.join(MODULE) };
        let read = |path: &Path| {
            std::fs::read(path)
                .map(Bytes::from)
                .map_err(|error| format!("cannot read {}: {error}", path.display()))
        };
        let mut files = vec![(format!("/mathlive/{MODULE}"), SCRIPT, read(&module)?)];
        for font in
            std::fs::read_dir(module.with_file_name("fonts")).into_iter().flatten().flatten()
        {
            let name = font.file_name().to_string_lossy().into_owned();
            if name.ends_with(".woff2")
                && name.chars().all(|next| next.is_ascii_alphanumeric() || "-_.".contains(next))
            {
                files.push((format!("/mathlive/fonts/{name}"), "font/woff2", read(&font.path())?));
            }
        }
        Ok(Self { module: format!("mathlive/{MODULE}"), origin: String::new(), files })
    }
}

pub(super) fn routes<S: Clone + Send + Sync + 'static>(mathlive: Option<MathLive>) -> Router<S> {
    let mut page = include_str!("../../web/index.html").to_owned();
    let mut policy = "default-src 'self'; img-src data:; base-uri 'none'".to_owned();
    let mut files: Vec<_> = FILES
        .iter()
        .map(|&(path, kind, text)| (path.to_owned(), kind, Bytes::from(text)))
        .collect();
    if let Some(MathLive { module, origin, files: more }) = mathlive {
        page = page.replace("data-mathlive=\"\"", &format!("data-mathlive=\"{module}\""));
        // MathLive lays formulas out with inline styles.
        policy += &format!(
            "; script-src 'self' {origin}; font-src 'self' {origin}; style-src 'self' 'unsafe-inline'"
        );
        files.extend(more);
    }
    files.push(("/".into(), HTML, page.into()));
    files.into_iter().fold(Router::new(), |router, (path, kind, contents)| {
        let headers = [
            (header::CONTENT_TYPE, kind.to_owned()),
            (header::CONTENT_SECURITY_POLICY, policy.clone()),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff".to_owned()),
        ];
        router.route(&path, get(async move || (headers, contents)))
    })
}

#[cfg(test)]
mod tests {
    use super::MathLive;

    #[test]
    fn a_url_names_the_module_or_its_folder() {
        for url in ["https://example.org/m@1/", "https://example.org/m@1/mathlive.min.mjs"] {
            let found = MathLive::at(url).unwrap();
            assert_eq!(
                [&*found.module, &found.origin],
                ["https://example.org/m@1/mathlive.min.mjs", "https://example.org"]
            );
        }
        for place in ["ftp://example.org/m", "https://example.org/\"><script>", "no/such/folder"] {
            assert!(MathLive::at(place).is_err(), "{place}");
        }
    }
}
