//! The language server goes on after any message.

use serde_json::{Value, json};

use crate::lsp_client::{Client, EXECUTE, UNTITLED, at};
use crate::support::{column, command};

const TEXT: &str = "rule Zero: a + 0 => a\nstrategy s = repeat(Zero)\nsample s: b + 0\n";

#[track_caller]
fn assert_answers(client: &mut Client) {
    assert!(client.ask("textDocument/hover", at(UNTITLED, 1, 21)).to_string().contains("Zero"));
}

fn opened() -> Client {
    let mut client = Client::plain();
    client.open(UNTITLED, TEXT);
    client
}

#[test]
fn a_malformed_message_gets_its_error() {
    let mut client = opened();
    let deep = "[".repeat(100_000);
    for (body, id, code) in [
        ("", Value::Null, -32700),
        ("{", Value::Null, -32700),
        (&deep, Value::Null, -32700),
        ("[]", Value::Null, -32600),
        ("null", Value::Null, -32600),
        (r#"{"id": "a"}"#, json!("a"), -32600),
        (r#"{"id": "b", "method": 1}"#, json!("b"), -32600),
        (r#"{"id": 1.5, "method": "shutdown"}"#, json!(1.5), -32600),
        (r#"{"id": {}, "method": "shutdown"}"#, Value::Null, -32600),
        (r#"{"id": "c", "method": "initialize", "params": {}}"#, json!("c"), -32600),
        (r#"{"id": "d", "method": "$/unheardOf"}"#, json!("d"), -32601),
        (r#"{"id": "e", "method": "unheardOf"}"#, json!("e"), -32601),
        (r#"{"id": "f", "method": "textDocument/hover", "params": [1]}"#, json!("f"), -32602),
    ] {
        client.send_body(body.as_bytes());
        let reply = client.wait(|message| message["error"].is_object());
        assert_eq!((&reply["id"], &reply["error"]["code"]), (&id, &json!(code)), "{reply}");
        assert_answers(&mut client);
    }
}

#[test]
fn stray_answers_and_notifications_get_no_reply() {
    let mut client = opened();
    for message in [
        json!({"id": 99, "result": null}),
        json!({"id": null, "error": "no"}),
        json!({"method": "$/unheardOf"}),
        json!({"method": "$/cancelRequest", "params": {"id": 99}}),
        json!({"method": "textDocument/didChange", "params": {"textDocument": 1}}),
    ] {
        client.send(message);
    }
    assert_answers(&mut client);
    assert!(client.unread.iter().all(|message| message["method"].is_string()));
}

#[test]
fn a_header_in_another_spelling_is_read_and_a_broken_one_is_passed() {
    let mut client = opened();
    let body = r#"{"id": "x", "method": "workspace/symbol", "params": {"query": "Zero"}}"#;
    for header in ["content-length: ", "Content-Type: a/b; charset=UTF-8\r\nContent-Length: "] {
        client.process.send(format!("{header}{}\r\n\r\n{body}", body.len()).as_bytes());
        assert_eq!(column(&client.wait(|reply| reply["id"] == "x")["result"], "name"), ["Zero"]);
    }
    client.process.send(format!("Content-Length: many\r\n\r\n{body}").as_bytes());
    assert_eq!(client.wait(|reply| reply["error"].is_object())["error"]["code"], -32700);
    assert_answers(&mut client);
}

#[test]
fn a_bad_character_keeps_its_width() {
    let mut client = Client::plain();
    for (uri, bad) in [("untitled:1", &br"\ud83d"[..]), ("untitled:2", b"\xe9")] {
        let start = format!(
            r#"{{"method": "textDocument/didOpen", "params": {{"textDocument": {{"uri": "{uri}", "version": 1, "text": "// "#
        );
        client.send_body(&[start.as_bytes(), bad, br#"rule"}}}"#].concat());
        client.await_codes(uri, 1, &[]);
        client.edit(uri, 2, [0, 0, 4], "minor ");
        client.edit(uri, 3, [0, 10, 10], " R: 0 => 1");
        assert_eq!(
            column(&client.ask("textDocument/documentSymbol", at(uri, 0, 0)), "name"),
            ["R"]
        );
    }
}

#[test]
fn initialize_takes_what_it_understands_and_need_not_be_waited_for() {
    let mut client = Client::spawn(&mut command(&["lsp"]));
    let early = client.begin("workspace/symbol", json!({"query": ""}));
    assert_eq!(client.response(early)["error"]["code"], -32002);
    let hover = json!({"contentFormat": ["asciidoc", "markdown"]});
    let capabilities = json!({"textDocument": {"hover": hover}, "workspace": {"workspaceEdit": {"failureHandling": "retry"}}});
    client.begin("initialize", json!({"capabilities": capabilities, "trace": "all", "rootUri": "", "processId": "me", "workspaceFolders": [1]}));
    client.open(UNTITLED, TEXT);
    assert_eq!(
        client.ask("textDocument/hover", at(UNTITLED, 1, 21))["contents"]["kind"],
        "markdown"
    );
}

#[test]
fn an_answer_may_come_after_its_command_was_cancelled() {
    let mut client = opened();
    let id = client.begin(EXECUTE, json!({"command": "strat.stepThrough"}));
    let question = client.hear("window/showMessageRequest");
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.response(id)["error"]["code"], -32800);
    client.send(json!({"id": question["id"], "result": question["params"]["actions"][0]}));
    assert_answers(&mut client);
}
