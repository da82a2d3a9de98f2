//! Any client can run a sample, and hears when a command cannot do its work.

use serde_json::{Value, json};

use crate::lsp_client::{Client, EXECUTE, UNTITLED, action_literals, at};
use crate::support::column;

const TEXT: &str = "rule Zero: a + 0 => a\nstrategy s = repeat(Zero)\nsample s: b + 0\n";
const ACTIONS: &str = "textDocument/codeAction";

fn opened(abilities: &[(&str, Value)]) -> Client {
    let mut client = Client::with(abilities);
    client.open(UNTITLED, TEXT);
    client
}

fn editable() -> Client {
    opened(&[("workspace.applyEdit", json!(true))])
}

#[test]
fn each_lens_is_a_code_action() {
    let titles = ["▶ Run derivation", "Next steps", "Step through", "Why not?"];
    let mut plain = opened(&[]);
    let commands = plain.ask(ACTIONS, at(UNTITLED, 2, 15));
    assert_eq!(column(&commands, "title"), titles);
    assert_eq!(plain.ask(EXECUTE, commands[0].clone())["term"], "b");
    assert!(plain.shown().starts_with("Finished in 1 step: b\n"));

    let mut rich = opened(&[action_literals(), ("textDocument.codeLens", json!({}))]);
    let mut params = at(UNTITLED, 2, 0);
    let literals = rich.ask(ACTIONS, params.clone());
    assert_eq!(column(&literals, "title"), titles);
    assert_eq!(literals[0]["command"], rich.lens(UNTITLED, titles[0]));
    params["context"] = json!({"triggerKind": 2});
    assert_eq!(rich.ask(ACTIONS, params), json!([]));
}

#[test]
fn a_command_without_arguments_works_on_the_current_file_or_says_what_it_needs() {
    let mut client = Client::plain();
    let run = json!({"command": "strat.runDerivation", "arguments": null});
    assert!(client.refusal(EXECUTE, run.clone()).contains("needs an open Strat file"));
    assert!(client.shown().contains("needs an open Strat file"));
    client.open(UNTITLED, TEXT);
    client.open("untitled:other", &format!("{TEXT}sample s: c + 0"));
    assert!(client.refusal(EXECUTE, run.clone()).contains("needs a sample, and this file has 2"));
    client.close("untitled:other");
    assert_eq!(client.ask(EXECUTE, run)["term"], "b");

    for command in
        client.capabilities["executeCommandProvider"]["commands"].take().as_array().unwrap()
    {
        let id = client.begin(EXECUTE, json!({"command": command}));
        if command == "strat.stepThrough" {
            let question = client.hear("window/showMessageRequest");
            client.send(json!({"id": question["id"], "result": null}));
        }
        let response = client.response(id);
        assert!(
            response["error"]["message"].as_str().is_none_or(|it| it.contains("` needs a")),
            "{response}"
        );
    }
}

#[test]
fn a_client_that_cannot_ask_is_shown_the_steps() {
    let mut client = opened(&[]);
    client.begin(EXECUTE, json!({"command": "strat.stepThrough"}));
    let question = client.hear("window/showMessageRequest");
    client.send(json!({"id": question["id"], "error": {"code": -32601, "message": ""}}));
    assert_eq!(client.shown(), "Zero at []: b");
}

#[test]
fn an_edit_that_is_not_made_is_reported_with_its_text() {
    let start_sample = json!({"command": "strat.runOnTerm"});
    let mut client = opened(&[]);
    client.ask(EXECUTE, start_sample.clone());
    assert_eq!(
        client.shown(),
        "This editor takes no edits from a server. Add this yourself:\nsample s: "
    );
    assert!(client.unread.iter().all(|message| message["method"] != "workspace/applyEdit"));

    let mut client = editable();
    client.ask(EXECUTE, start_sample);
    let id = client.hear("workspace/applyEdit")["id"].take();
    client.send(json!({"id": id, "result": {"applied": false, "failureReason": "read-only"}}));
    assert_eq!(
        client.shown(),
        "The editor refused the edit (read-only). Add this yourself:\nsample s: "
    );
}

#[test]
fn an_old_lens_adds_its_sample_where_the_declaration_is_now() {
    let mut client = editable();
    let command = client.lens(UNTITLED, "Run on a term");
    client.edit(UNTITLED, 2, [0, 0, 0], "symbol k\nsymbol m\n");
    client.ask(EXECUTE, command);
    let edit = client.hear("workspace/applyEdit")["params"]["edit"].take();
    assert_eq!(edit["changes"][UNTITLED][0]["range"]["start"]["line"], 3);
}

#[test]
fn without_literals_a_fix_is_a_command_that_fits_only_its_text() {
    let mut client = editable();
    client.edit(UNTITLED, 2, [1, 20, 24], "Zeroo");
    let fix = client.ask(ACTIONS, at(UNTITLED, 1, 21))[0].take();
    client.ask(EXECUTE, fix.clone());
    let edit = client.hear("workspace/applyEdit")["params"]["edit"].take();
    assert_eq!(edit["changes"][UNTITLED][0]["newText"], "Zero");
    client.edit(UNTITLED, 3, [1, 0, 0], " ");
    assert!(client.refusal(EXECUTE, fix).contains("the text has changed"));
}
