//! However its client goes, the language server ends and leaves nothing behind.
#![cfg(unix)]

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::lsp_client::{Client, EXECUTE, UNTITLED, at};
use crate::support::{Folder, Process, command};

/// A server that has written the prelude to `temporary`, and waits for an answer.
fn busy(temporary: &Folder, editor: Option<u32>) -> Client {
    let mut client = Client::spawn(command(&["lsp"]).env("TMPDIR", temporary.path("")))
        .initialized(json!({"processId": editor, "capabilities": {}}));
    client.open(UNTITLED, "rule Zero: a + 0 => a\nstrategy s = repeat(Zero)\nsample s: b + 0");
    let prelude = client.ask("textDocument/definition", at(UNTITLED, 1, 14));
    assert!(prelude[0]["uri"].as_str().unwrap().ends_with("prelude.strat"));
    client.begin(EXECUTE, json!({"command": "strat.stepThrough"}));
    client.hear("window/showMessageRequest");
    client
}

fn folders_in(temporary: &Folder) -> usize {
    std::fs::read_dir(temporary.path("")).unwrap().count()
}

fn signal(client: &Client, name: &str) {
    let line = format!("kill -{name} {}", client.process.0.id());
    assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
}

#[test]
fn it_ends_with_a_question_open() {
    type Leave = fn(&mut Client);
    let ways: [(Leave, i32); 5] = [
        (|client| drop(client.process.0.stdin.take()), 0),
        (|client| client.notify("exit", json!({})), 1),
        (|client| signal(client, "HUP"), 129),
        (|client| signal(client, "INT"), 130),
        (|client| signal(client, "TERM"), 143),
    ];
    for (leave, status) in ways {
        let temporary = Folder::new();
        let mut client = busy(&temporary, None);
        assert_eq!(folders_in(&temporary), 1);
        leave(&mut client);
        assert_eq!((client.ended().code(), folders_in(&temporary)), (Some(status), 0));
    }
}

#[test]
fn it_ends_with_the_editor_though_its_input_stays_open() {
    let temporary = Folder::new();
    let editor = Process(Command::new("cat").stdin(Stdio::piped()).spawn().unwrap());
    let mut client = busy(&temporary, Some(editor.0.id()));
    drop(editor);
    assert_eq!((client.ended().code(), folders_in(&temporary)), (Some(1), 0));
}

#[test]
fn it_may_be_killed_right_after_shutdown() {
    let temporary = Folder::new();
    let mut client = busy(&temporary, None);
    client.ask("shutdown", Value::Null);
    assert_eq!(folders_in(&temporary), 0);
}

#[test]
fn the_next_server_removes_the_folder_of_a_killed_one_and_no_other() {
    let temporary = Folder::new();
    let (killed, _living) = (busy(&temporary, None), busy(&temporary, None));
    drop(killed);
    assert_eq!(folders_in(&temporary), 2);
    Client::spawn(command(&["lsp"]).env("TMPDIR", temporary.path(""))).initialized(json!({}));
    assert_eq!(folders_in(&temporary), 1);
}
