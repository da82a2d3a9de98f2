//! The manual, which the program carries so that a diagnostic's link needs no network.

use std::sync::OnceLock;

use include_dir::{Dir, include_dir};
use strat_analysis::Code;
use tower_lsp::lsp_types::Url;

use super::scratch::Scratch;

static PAGES: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../docs");

/// Where the index of the diagnostics is, once the pages have been written.
#[derive(Default)]
pub(super) struct Manual(OnceLock<Option<Url>>);

impl Manual {
    pub(super) fn page(&self, code: Code, scratch: &Scratch) -> Option<Url> {
        let index = self.0.get_or_init(|| unpack(scratch)).as_ref()?;
        index.join(&format!("{}.md", code.name())).ok()
    }
}

/// All of it, since its pages link to each other.
fn unpack(scratch: &Scratch) -> Option<Url> {
    let mut index = None;
    for page in PAGES.files().chain(PAGES.dirs().flat_map(Dir::files)) {
        let Some(text) = page.contents_utf8() else { continue };
        let path = scratch.write(&format!("manual/{}", page.path().display()), text)?;
        index = index.or(path.ends_with("diagnostics/README.md").then_some(path));
    }
    Url::from_file_path(index?).ok()
}
