//! End to end, through the real binary.
#![allow(clippy::unwrap_used, reason = "all of this is test code")]

mod answers;
mod architecture;
mod call;
mod cli;
mod docs;
mod export;
mod faults;
mod grammars;
mod http;
mod judging;
mod languages;
mod library;
mod limits;
mod lsp;
mod lsp_abilities;
mod lsp_client;
mod lsp_commands;
mod lsp_files;
mod lsp_lifetime;
mod lsp_messages;
mod lsp_tasks;
mod mutants;
mod reference;
mod review;
mod rewriting;
mod starting;
mod states;
mod support;
mod typed;
mod verdicts;
mod worksheets;
