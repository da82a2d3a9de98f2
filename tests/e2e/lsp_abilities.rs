//! The language server sends only what the client has declared.

use serde_json::{Value, json};

use crate::lsp_client::{Client, EXECUTE, UNTITLED, action_literals, at};
use crate::support::column;

const TEXT: &str = "/// Drops a * 0.
/// Twice.
rule Zero: a + 0 => k
symbol k
strategy s = label l (repeat(Zero)) <|> Zero
strategy t = Zero <*> Zero <|> Zero
rule Idle: 0 => 1
sample s: b + 0
";

fn opened(abilities: &[(&str, Value)]) -> Client {
    let mut client = Client::with(abilities);
    client.open(UNTITLED, TEXT);
    client
}

#[test]
fn each_feature_comes_with_its_declaration_and_not_without() {
    let (yes, markdown) = (json!(true), json!(["markdown"]));
    #[rustfmt::skip]
    let features = [
        ("hover.contentFormat", &markdown, "hover", (4, 30), "```"),
        ("completion.completionItem.documentationFormat", &markdown, "completion", (4, 30), r"a \\* 0"),
        ("completion.completionItem.snippetSupport", &yes, "completion", (8, 0), "insertTextFormat"),
        ("completion.completionItemKind.valueSet", &json!([21]), "completion", (2, 20), r#""kind":21"#),
        ("signatureHelp.signatureInformation.documentationFormat", &markdown, "signatureHelp", (4, 30), "markdown"),
        ("signatureHelp.signatureInformation.parameterInformation.labelOffsetSupport", &yes, "signatureHelp", (4, 30), r#""label":["#),
        ("documentSymbol.hierarchicalDocumentSymbolSupport", &yes, "documentSymbol", (0, 0), "children"),
        ("codeAction.codeActionLiteralSupport", &json!({}), "codeAction", (5, 0), "newText"),
    ];
    let mut plain = opened(&[]);
    for (ability, value, method, (line, column), sign) in features {
        let mut able = opened(&[(&format!("textDocument.{ability}"), value.clone())]);
        let has_it = [&mut plain, &mut able].map(|client| {
            let reply = client.ask(&format!("textDocument/{method}"), at(UNTITLED, line, column));
            assert!(!reply.is_null() && reply != json!([]), "{method}");
            reply.to_string().contains(sign)
        });
        assert_eq!(has_it, [false, true], "{ability}");
    }
}

#[test]
fn a_plain_diagnostic_names_its_other_places_in_words() {
    let found = opened(&[]).hear("textDocument/publishDiagnostics").to_string();
    assert!(found.contains("unused-rule") && !found.contains("tags"), "{found}");
    assert!(found.contains(r"\nline 6: ") && !found.contains("relatedInformation"), "{found}");
}

#[test]
fn kinds_and_numbers_stay_within_what_is_listed() {
    let mut client = opened(&[
        ("textDocument.documentSymbol.symbolKind.valueSet", json!([13, 12])),
        ("workspace.symbol.symbolKind.valueSet", json!([13])),
        ("textDocument.semanticTokens.tokenTypes", json!(["comment"])),
        ("textDocument.foldingRange.foldingRangeKind.valueSet", json!(["region"])),
    ]);
    let mut ask = |method| client.ask(&format!("textDocument/{method}"), at(UNTITLED, 0, 0));
    let kinds = |all: Value| -> Vec<_> {
        all.as_array().unwrap().iter().map(|each| each["kind"].clone()).collect()
    };
    assert_eq!(kinds(ask("documentSymbol"))[..2], [12, 13]);
    assert_eq!(kinds(ask("foldingRange")), [Value::Null]);
    assert_eq!(ask("semanticTokens/full")["data"].as_array().unwrap().len(), 2 * 5);
    assert_eq!(kinds(client.ask("workspace/symbol", json!({"query": "Zero"}))), [13]);
    assert_eq!(
        [&client.capabilities["renameProvider"], &client.capabilities["codeActionProvider"]],
        [true, true]
    );
}

#[test]
fn an_edit_has_a_version_where_the_client_takes_one() {
    let mut client = opened(&[("workspace.workspaceEdit.documentChanges", json!(true))]);
    client.edit(UNTITLED, 7, [8, 0, 0], "\n");
    let edit = client.ask("textDocument/rename", at(UNTITLED, 2, 6));
    assert_eq!(edit["documentChanges"][0]["textDocument"], json!({"uri": UNTITLED, "version": 7}));
    assert_eq!(edit["changes"], Value::Null);
}

#[test]
fn only_the_kinds_of_action_that_are_asked_for_come() {
    let mut client = opened(&[action_literals()]);
    let mut asking = |only: &str| {
        let mut params = at(UNTITLED, 5, 14);
        params["context"] = json!({"only": [only]});
        client.ask("textDocument/codeAction", params)
    };
    assert_eq!(column(&asking("quickfix"), "kind"), ["quickfix"]);
    assert_eq!(asking("quick"), json!([]));
}

#[test]
fn changing_one_setting_keeps_the_others() {
    let options = json!({"budget": {"steps": 1}});
    let capabilities = json!({"workspace": {"configuration": true}});
    let mut client =
        Client::start(json!({"capabilities": capabilities, "initializationOptions": options}));
    client.open(
        UNTITLED,
        "rule Zero: a + 0 => a\nstrategy s = repeat(Zero)\nsample s: b + 0 + 0 + 0",
    );
    let change = "workspace/didChangeConfiguration";
    client
        .notify(change, json!({"settings": {"strat": {"language": "nl", "budget": {"work": -1}}}}));
    assert!(client.shown().contains("`budget.work` must be a whole number"));
    let run = json!({"command": "strat.runDerivation"});
    assert_ne!(client.ask(EXECUTE, run.clone())["term"], "b");

    client.notify(change, json!({"settings": null}));
    let question = client.hear("workspace/configuration");
    client.send(json!({"id": question["id"], "result": [{"budget": {"steps": null}}]}));
    assert_eq!(client.ask(EXECUTE, run)["term"], "b");
}

#[test]
fn a_refused_fix_gives_its_reason_to_every_client() {
    let reason = "`k` on line 2 of untitled:Untitled-1 would mean something else";
    let actions = |client: &mut Client, trigger: u8| {
        client.open(UNTITLED, "rule R: a => k\nrule Z: k + 0 => k");
        let start = json!({"line": 0, "character": 13});
        let context = json!({"diagnostics": [], "only": ["quickfix"], "triggerKind": trigger});
        let range = json!({"start": start, "end": start});
        let params = json!({"textDocument": {"uri": UNTITLED}, "range": range, "context": context});
        let all = client.ask("textDocument/codeAction", params).as_array().unwrap().clone();
        all.into_iter().find(|action| action["title"].as_str().unwrap().starts_with("Declare"))
    };
    let greying = [action_literals(), ("textDocument.codeAction.disabledSupport", json!(true))];
    let greyed = actions(&mut Client::with(&greying), 2).unwrap();
    assert_eq!((&greyed["disabled"]["reason"], &greyed["edit"]), (&json!(reason), &Value::Null));

    let mut client = Client::with(&[action_literals(), ("workspace.applyEdit", json!(true))]);
    assert_eq!(actions(&mut client, 2), None);
    let command = actions(&mut client, 1).unwrap();
    assert_eq!(client.refusal(EXECUTE, command), reason);
}
