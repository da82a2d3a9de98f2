//! The language server.

use serde_json::{Value, json};

use crate::lsp_client::{Client, EXECUTE, UNTITLED as URI, action_literals, declaring, uri};
use crate::support::{Folder, column, read};

/// With an unbounded budget this sample runs for ever, in little memory.
const ENDLESS: &str = "fn spin(n, t) = spin({n + 1}, t) if sameTruthTable(t, ~~t)\nrule R: t => spin(0, t)\nexercise e\n strategy: R\n\
    sample e: a&&b&&c&&d&&e&&f&&g&&h&&i&&j&&k&&l&&m&&n&&o&&p&&q&&r&&s&&t&&u&&v&&w&&x\n";

fn unbounded(capabilities: Value) -> Client {
    Client::start(
        json!({"capabilities": capabilities, "initializationOptions": {"budget": {"work": u64::MAX}}}),
    )
}

#[test]
fn the_lens_runs_the_derivation_and_shows_it_in_a_plain_client() {
    let mut client = Client::with(&[("workspace.applyEdit", json!(true))]);
    client.open(URI, &read("examples/powers.strat"));
    client.await_codes(URI, 1, &[]);
    let command = client.lens(URI, "Run derivation");
    let reply = client.ask(EXECUTE, command);
    assert_eq!(
        (column(&reply["steps"], "rule"), &reply["term"]),
        (vec!["AddExp", "MulExp"], &json!("a^14"))
    );
    assert!(
        client.wait(|message| message["method"] == "window/showMessage")["params"]["message"]
            .as_str()
            .unwrap()
            .contains("a^14")
    );

    let command = client.lens(URI, "Step through");
    let id = client.begin(EXECUTE, command);
    for expected in ["AddExp", "MulExp", "Why not?"] {
        let question = client.wait(|message| message["method"] == "window/showMessageRequest");
        let first = &question["params"]["actions"][0];
        assert!(first["title"].as_str().unwrap().starts_with(expected));
        client.send(json!({"id": question["id"], "result": if expected == "Why not?" { &Value::Null } else { first }}));
    }
    assert_eq!(client.response(id)["result"]["steps"], json!([]));

    let command = client.lens(URI, "generated samples");
    client.ask(EXECUTE, command);
    let edit = client.wait(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(
        edit["params"]["edit"]["changes"][URI][0]["newText"]
            .as_str()
            .unwrap()
            .matches("sample powerExercise: ")
            .count(),
        3
    );
}

#[test]
fn fast_typing_keeps_the_text_whole() {
    let mut client =
        Client::with(&[("textDocument.publishDiagnostics.relatedInformation", json!(true))]);
    client.open(URI, "rule A: a => a\n");
    let typed = "strategy s = fix x. option(A) <*> x";
    for (character, column) in typed.chars().zip(0..) {
        client.edit(URI, column + 2, [1, column, column], &character.to_string());
    }
    let found = client.await_codes(URI, typed.len() as u32 + 1, &["left-recursion"]);
    assert_eq!(found[0]["range"]["start"], json!({"line": 1, "character": 34}));
    assert_eq!(found[0]["relatedInformation"].as_array().unwrap().len(), 2);
}

#[test]
fn positions_count_utf16_units_and_only_real_line_ends() {
    let mut client = Client::plain();
    client.open(URI, "// \u{c}\u{2028}\rstrategy 𝑠 = fail <*> Nope\r\n");
    let found = client.await_codes(URI, 1, &["unknown-name"]);
    assert_eq!(found[0]["range"]["start"], json!({"line": 1, "character": 23}));
    client.edit(URI, 2, [1, 23, 999], "Up");
    client.await_codes(URI, 2, &[]);
    client.edit(URI, 3, [999, 5, 5], "rule");
    assert_eq!(client.await_codes(URI, 3, &["syntax-error"])[0]["range"]["start"]["line"], 2);
}

#[test]
fn imports_follow_buffers_and_the_disk() {
    let folder = Folder::new();
    // Clients differ in what they escape.
    let (main, library) =
        (uri(&folder.path("main.strat")).replace("main", "%6Dain"), uri(&folder.path("lib.strat")));
    let mut client = Client::plain();
    client.open(&main, "import \"lib.strat\"\nstrategy s = repeat(t)");
    client.await_codes(&main, 1, &["missing-import", "unknown-name"]);
    folder.write("lib.strat", "strategy t = fail");
    client.await_codes(&main, 1, &[]);
    client.open(&library.replace("lib.", "%6cib."), "strategy t = succeed");
    client.await_codes(&main, 1, &["left-recursion"]);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": library}}));
    client.await_codes(&main, 1, &[]);
}

#[test]
fn renaming_and_definitions_reach_files_that_are_not_open() {
    let folder = Folder::new();
    let (library, user) = (
        uri(&folder.path("lib.strat")),
        uri(&folder.write("user.strat", "import \"lib.strat\"\nstrategy u = t")),
    );
    let mut client = Client::start(json!({"capabilities": {}, "rootUri": uri(&folder.path(""))}));
    client.open(&library, "strategy t = try(fail)");
    let at = |character| json!({"textDocument": {"uri": library}, "position": {"line": 0, "character": character}, "newName": "v"});
    let changes = client.ask("textDocument/rename", at(9))["changes"].take();
    assert_eq!([&changes[&library][0]["newText"], &changes[&user][0]["newText"]], ["v", "v"]);
    assert_eq!(column(&client.ask("workspace/symbol", json!({"query": "U"})), "name"), ["u"]);

    let definition = client.ask("textDocument/definition", at(14))[0].take();
    let path = definition["uri"]
        .as_str()
        .unwrap()
        .parse::<tower_lsp::lsp_types::Url>()
        .unwrap()
        .to_file_path()
        .unwrap();
    let line = definition["range"]["start"]["line"].as_u64().unwrap() as usize;
    assert!(
        std::fs::read_to_string(path)
            .unwrap()
            .lines()
            .nth(line)
            .unwrap()
            .starts_with("strategy try")
    );
}

#[test]
fn endless_runs_delay_nothing_and_can_be_cancelled() {
    let mut client = unbounded(json!({}));
    client.open(URI, ENDLESS);
    let command = client.lens(URI, "Run derivation");
    let runs: Vec<_> = (0..6).map(|_| client.begin(EXECUTE, command.clone())).collect();
    client.edit(URI, 2, [5, 0, 0], "sample nope: 1");
    client.await_codes(URI, 2, &["unknown-name"]);
    for id in runs {
        client.notify("$/cancelRequest", json!({"id": id}));
        assert_eq!(client.response(id)["error"]["code"], -32800);
    }
    // The sample that was running is dropped, or its successor would never get its turn.
    client.edit(URI, 3, [1, 8, 99], "0 => 0");
    client.await_codes(URI, 3, &["sample-failed", "unknown-name"]);
}

#[test]
fn a_test_shows_progress_and_its_findings_offer_a_sample() {
    let mut client = unbounded(declaring(&[
        ("window.workDoneProgress", json!(true)),
        ("textDocument.publishDiagnostics.tagSupport.valueSet", json!([1])),
        ("textDocument.codeAction.disabledSupport", json!(true)),
        action_literals(),
    ]));
    client.open(URI, ENDLESS);
    let command = client.lens(URI, "Test exercise");
    let id = client.begin(EXECUTE, command.clone());
    let create = client.wait(|message| message["method"] == "window/workDoneProgress/create");
    client.send(json!({"id": create["id"], "result": null}));
    client.wait(|message| message["params"]["value"]["kind"] == "begin");
    client.notify("window/workDoneProgress/cancel", create["params"].clone());
    assert_eq!(client.response(id)["error"]["code"], -32800);

    let text = "rule R: a * 2 => a\nexercise e\n strategy: try(R) <*> option(label l (Down <*> R))\n equivalence: sameValue\nsample e: x * 2";
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": URI, "version": 2}, "contentChanges": [{"text": text}]}),
    );
    assert_eq!(client.ask(EXECUTE, command)["failures"].as_array().unwrap().len(), 1);
    let found = client.await_codes(URI, 2, &["unsound-rule", "uncovered"]);
    assert_eq!(found[1]["tags"], json!([1]));
    let actions = client.ask("textDocument/codeAction", json!({"textDocument": {"uri": URI}, "range": found[0]["range"], "context": {"diagnostics": [], "triggerKind": 1}}));
    assert!(
        actions[0]["edit"]["changes"][URI][0]["newText"]
            .as_str()
            .is_some_and(|text| text.starts_with("\n\nsample e: ")),
        "{actions}"
    );
    client.edit(URI, 3, [0, 18, 18], " + a");
    client.await_codes(URI, 3, &[]);
}

#[test]
fn it_ends_on_exit_while_its_input_stays_open() {
    for is_orderly in [true, false] {
        let mut client = unbounded(json!({}));
        client.open(URI, ENDLESS);
        if is_orderly {
            assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
        }
        client.notify("exit", Value::Null);
        let _input = client.process.0.stdin.take();
        assert_eq!(client.process.0.wait().unwrap().success(), is_orderly);
    }
}

/// Every position in `value` must be in the text, unless it is in another file.
fn assert_inside(value: &Value, lines: &[usize]) {
    if let (Some(line), Some(character)) = (value["line"].as_u64(), value["character"].as_u64()) {
        assert!(
            lines.get(line as usize).is_some_and(|&length| character as usize <= length),
            "{value}"
        );
    } else if value["uri"].as_str().is_none_or(|uri| uri == URI) {
        let fields = value.as_object().into_iter().flat_map(|fields| fields.values());
        fields
            .chain(value.as_array().into_iter().flatten())
            .for_each(|part| assert_inside(part, lines));
    }
}

#[test]
fn every_request_survives_damaged_text() {
    let methods = "hover definition references documentHighlight prepareRename rename completion signatureHelp documentSymbol \
        semanticTokens/full semanticTokens/range foldingRange formatting codeAction codeLens inlayHint";
    let scraps = [
        "(",
        ")",
        "\"",
        "\r",
        "\r\n",
        "\n",
        "𝑥",
        "e\u{301}",
        "\u{200b}",
        "\\",
        "²",
        "<*>",
        "label ",
        "fix ",
        "//",
        ":",
        ",",
        "\nstrategy ",
        "μ",
        "{",
    ];
    let sources = [
        read("examples/powers.strat"),
        read("server/library/std/fractions.strat"),
        read("tests/cases/faults.strat"),
    ];
    let mut dice = fastrand::Rng::with_seed(1);
    let mut client = Client::with(&[action_literals()]);
    client.open(URI, "");
    for version in 2..80 {
        let mut text: Vec<char> = dice.choice(&sources).unwrap().chars().collect();
        for _ in 0..dice.usize(1..25) {
            let start = dice.usize(..text.len() - 8);
            text.splice(start..start + dice.usize(..8), dice.choice(scraps).unwrap().chars());
        }
        let text = String::from_iter(text);
        let lines: Vec<_> = text
            .replace("\r\n", "\n")
            .split(['\n', '\r'])
            .map(|line| line.encode_utf16().count())
            .collect();
        client.notify("textDocument/didChange", json!({"textDocument": {"uri": URI, "version": version}, "contentChanges": [{"text": text}]}));
        assert_inside(&client.wait(|message| message["params"]["version"] == version), &lines);
        for method in methods.split_whitespace().cycle().take(96) {
            let line = dice.usize(..lines.len() + 1);
            let [start, end] = [0, dice.usize(..2)]
                .map(|more| json!({"line": line + more, "character": dice.u32(..50)}));
            let context = json!({"diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false});
            let params = json!({"textDocument": {"uri": URI}, "position": start, "range": {"start": start, "end": end}, "context": context, "newName": "fresh", "options": {"tabSize": 2, "insertSpaces": true}});
            let id = client.begin(&format!("textDocument/{method}"), params);
            let response = client.response(id);
            assert!(
                response["error"].is_null()
                    || method.to_lowercase().ends_with("rename")
                        && response["error"]["code"] == -32803,
                "{method}: {response}\n{text}"
            );
            assert_inside(&response, &lines);
        }
        client.unread.clear();
    }
}
