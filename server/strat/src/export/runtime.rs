//! The services compiled to WebAssembly, which a package holds and a plain build is given.

use std::borrow::Cow;
use std::io::Write;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use strat_analysis::LIBRARY;
use strat_page::File;

use crate::disk::reason;

/// Empty in a build that was given none.
const EMBEDDED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.wasm"));

const RECIPE: &str = "In Strat's repository, make it with
  rustup target add wasm32-unknown-unknown
  cargo build -p strat-wasm --profile wasm --target wasm32-unknown-unknown
and give target/wasm32-unknown-unknown/wasm/strat_wasm.wasm as --runtime, or in STRAT_RUNTIME";

pub(crate) struct Runtime(Cow<'static, [u8]>);

impl Runtime {
    /// The one that is `given`, or else that of `STRAT_RUNTIME`, or else the program's own.
    pub(crate) fn find(given: Option<&Path>) -> Result<Self, String> {
        let from_variable = || std::env::var_os("STRAT_RUNTIME").filter(|path| !path.is_empty());
        let Some(path) = given.map(PathBuf::from).or_else(|| from_variable().map(PathBuf::from))
        else {
            let own = (!EMBEDDED.is_empty()).then_some(Self(EMBEDDED.into()));
            return own.ok_or_else(|| format!("this build of Strat holds no runtime. {RECIPE}"));
        };
        let name = path.display();
        let bytes = std::fs::read(&path)
            .map_err(|error| format!("cannot read {name}: {}", reason(error)))?;
        let has = |text: &str| memchr::memmem::find(&bytes, text.as_bytes()).is_some();
        if !bytes.starts_with(b"\0asm") || !has("strat_answer") {
            Err(format!("{name} is not Strat's runtime. {RECIPE}"))
        } else if !LIBRARY.iter().all(|(_, text)| has(text)) {
            Err(format!("{name} has another version of the library than this program. {RECIPE}"))
        } else {
            Ok(Self(bytes.into()))
        }
    }

    /// Compressed, since a static host may not do that.
    pub(super) fn script(&self) -> File {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        // Writing to memory does not fail.
        let packed = encoder.write_all(&self.0).and_then(|()| encoder.finish()).unwrap_or_default();
        File::new(
            "runtime.js",
            format!("globalThis.stratRuntime = \"{}\";\n", STANDARD.encode(packed)),
        )
    }
}
