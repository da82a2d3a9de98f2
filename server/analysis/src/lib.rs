//! Imports, names, lowering to the engine, and diagnostics.
