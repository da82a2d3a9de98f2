//! End to end, through the real binary.
#![allow(clippy::unwrap_used, reason = "all of this is test code")]

mod call;
mod cli;
mod docs;
mod faults;
mod http;
mod library;
mod limits;
mod lsp;
mod lsp_client;
mod support;
