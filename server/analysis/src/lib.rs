//! Imports, names, lowering to the engine, and diagnostics.

#[allow(dead_code)]
mod flow;
