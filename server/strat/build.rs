//! A package holds the runtime of `strat export`: the file that `STRAT_EMBED_RUNTIME` names.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed=STRAT_EMBED_RUNTIME");
    let mut runtime = Vec::new();
    if let Some(path) = env::var_os("STRAT_EMBED_RUNTIME").map(PathBuf::from) {
        println!("cargo::rerun-if-changed={}", path.display());
        runtime = fs::read(path)?;
    }
    fs::write(
        PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("runtime.wasm"),
        runtime,
    )
}
