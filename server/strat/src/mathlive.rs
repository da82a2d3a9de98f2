//! The formula editor that the student's page may load.

use std::path::Path;

use axum::http::Uri;
use strat_page::File;

const MODULE: &str = "mathlive.min.mjs";
/// The same as a plain script, which a page on a disk can load.
const SCRIPT: &str = "mathlive.min.js";

/// Where the page loads MathLive from.
#[derive(Debug, Clone)]
pub(crate) struct MathLive {
    pub module: String,
    /// The other server that has it, or else empty.
    pub origin: String,
    /// What has to come with the page.
    pub files: Vec<File>,
}

impl MathLive {
    /// From the URL or the path of the package's folder, or of the module in it.
    pub(crate) fn at(place: &str) -> Result<Self, String> {
        if place.contains("://") {
            Self::on_the_web(place)
        } else {
            Self::on_disk(Path::new(place), MODULE)
        }
    }

    /// From the path of the package's folder.
    pub(crate) fn to_export(place: &str) -> Result<Self, String> {
        if !Path::new(place).is_dir() {
            return Err("expected the folder of the npm package mathlive".into());
        }
        let mut editor = Self::on_disk(Path::new(place), SCRIPT)?;
        let licence = std::fs::read(Path::new(place).join("LICENSE.txt"));
        editor.files.extend(licence.map(|text| File::new("mathlive/LICENSE.txt", text)));
        Ok(editor)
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
    fn on_disk(path: &Path, script: &str) -> Result<Self, String> {
        let source = if path.is_file() { path.into() } else { path.join(script) };
        let read = |path: &Path| {
            std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))
        };
        let module = format!("mathlive/{script}");
        let mut files = vec![File::new(&module, read(&source)?)];
        for font in
            std::fs::read_dir(source.with_file_name("fonts")).into_iter().flatten().flatten()
        {
            let name = font.file_name().to_string_lossy().into_owned();
            if name.ends_with(".woff2")
                && name.chars().all(|next| next.is_ascii_alphanumeric() || "-_.".contains(next))
            {
                files.push(File::new(format!("mathlive/fonts/{name}"), read(&font.path())?));
            }
        }
        Ok(Self { module, origin: String::new(), files })
    }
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
