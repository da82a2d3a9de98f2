//! What an author does over a sitting, as the language server sees it.

use serde_json::{Value, json};

use crate::lsp_client::{Client, EXECUTE, UNTITLED, at, uri};
use crate::support::{Folder, column};

const PUBLISH: &str = "textDocument/publishDiagnostics";

fn execute(client: &mut Client, command: &str, argument: Value) -> Value {
    client.ask(EXECUTE, json!({"command": command, "arguments": [argument]}))
}

fn folder_of(file: &str) -> String {
    uri(std::path::Path::new(file).parent().unwrap().to_str().unwrap())
}

#[test]
fn errors_stay_under_another_spelling_of_a_uri() {
    let folder = Folder::new();
    let (wrong, user) = (folder.write("(1).strat", "strategy s = No"), folder.write("a.strat", ""));
    let mut client = Client::plain();
    client.open(&uri(&user), "import \"(1).strat\"");
    client.wait(|message| message["params"]["uri"] == uri(&wrong));
    let escaped = uri(&wrong).replace('(', "%28").replace(')', "%29");
    client.open(&escaped, "strategy s = No");
    client.close(&escaped);
    let mut next = || {
        let params = client.wait(|it| it["method"] == PUBLISH && it["params"]["uri"] != uri(&user))
            ["params"]
            .take();
        (params["uri"] == escaped, params["diagnostics"].as_array().unwrap().len())
    };
    assert_eq!([next(), next(), next(), next()], [(false, 0), (true, 1), (true, 0), (false, 1)]);
}

#[test]
fn many_failing_samples_come_in_few_messages() {
    let mut client = Client::plain();
    let samples = String::from_iter((0..500).map(|n| format!("sample R: {n} => x\n")));
    client.open(UNTITLED, &format!("rule R: a => a\n{samples}"));
    client.await_codes(UNTITLED, 1, &["sample-failed"; 500]);
    assert!(client.unread.len() < 50, "{}", client.unread.len());
}

#[test]
fn colours_are_asked_again_only_when_an_imported_name_changes() {
    let folder = Folder::new();
    let [low, high] = ["low.strat", "high.strat"].map(|name| uri(&folder.write(name, "")));
    let mut client = Client::with(&[("workspace.semanticTokens.refreshSupport", json!(true))]);
    client.open(&low, "rule A: a => a");
    client.open(&high, "import \"low.strat\"\nstrategy s = A");
    client.edit(&low, 2, [0, 14, 14], " + 0");
    client.await_codes(&low, 2, &[]);
    client.ask("textDocument/hover", at(&low, 0, 0));
    assert!(client.unread.iter().all(|message| message["method"] == PUBLISH));
    client.edit(&low, 3, [0, 0, 0], "minor ");
    client.hear("workspace/semanticTokens/refresh");
}

#[test]
fn an_edit_of_the_library_has_no_effect_and_says_so() {
    let mut client = Client::plain();
    client.open(UNTITLED, "import \"std/logic\"\nsample dnf: p");
    let place = client.ask("textDocument/definition", at(UNTITLED, 1, 8))[0].take();
    let module = place["uri"].as_str().unwrap();
    let path = url::Url::parse(module).unwrap().to_file_path().unwrap();
    assert!(std::fs::metadata(&path).unwrap().permissions().readonly());
    client.open(module, &std::fs::read_to_string(path).unwrap());
    assert_eq!(
        column(&execute(&mut client, "strat.listTests", json!({})), "label"),
        ["sample dnf: p"]
    );
    client.edit(module, 2, [place["range"]["start"]["line"].as_u64().unwrap() as u32, 9, 9], "x");
    assert!(client.shown().contains("`std/logic` is part of Strat, and is read-only"));
    let run = execute(&mut client, "strat.runDerivation", json!({"uri": UNTITLED}));
    assert_eq!(run["outcome"], "finished");
    assert_eq!(
        column(&execute(&mut client, "strat.listTests", json!({})), "label"),
        ["sample dnf: p"]
    );
}

#[test]
fn a_diagnostic_links_to_its_page_on_this_machine() {
    let mut client =
        Client::with(&[("textDocument.publishDiagnostics.codeDescriptionSupport", json!(true))]);
    client.open(UNTITLED, "strategy s = s");
    let found = client.await_codes(UNTITLED, 1, &["left-recursion"]);
    let page = url::Url::parse(found[0]["codeDescription"]["href"].as_str().unwrap()).unwrap();
    assert!(
        std::fs::read_to_string(page.to_file_path().unwrap())
            .unwrap()
            .starts_with("# `left-recursion`")
    );
}

#[test]
fn a_followed_sample_is_found_after_edits_and_under_a_new_name() {
    let folder = Folder::new();
    let saved = uri(&folder.write("saved.strat", ""));
    let mut client = Client::plain();
    client.open(UNTITLED, "rule R: a => a\nsample R: 1");
    let mut subject = client.lens(UNTITLED, "Run derivation")["arguments"][0].take();
    subject["id"] = 7.into();
    execute(&mut client, "strat.follow", subject);
    let notice = |client: &mut Client| {
        let params = client.hear("strat/changed")["params"].take();
        assert_eq!(params["id"], 7);
        let subject = &params["subject"];
        json!([subject["uri"], subject["range"]["start"]["line"], subject["term"]])
    };
    client.edit(UNTITLED, 2, [0, 0, 0], "\n");
    assert_eq!(notice(&mut client), json!([UNTITLED, 2, "1"]));
    client.edit(UNTITLED, 3, [2, 11, 11], "2");
    assert_eq!(notice(&mut client), json!([UNTITLED, 2, "12"]));
    client.open(&saved, "\nrule R: a => a\nsample R: 12");
    client.close(UNTITLED);
    assert_eq!(notice(&mut client), json!([saved, 2, "12"]));
    client.edit(&saved, 2, [2, 0, 99], "");
    assert_eq!(notice(&mut client), json!([null, null, null]));
}

#[test]
fn a_test_with_a_failed_sample_or_an_open_question_has_not_passed() {
    for (rest, failures, passed) in [
        ("equivalence: sameValue", 0, true),
        ("equivalence: sameValue\nsample e: y * 1 => z", 1, false),
        ("", 0, false),
    ] {
        let mut client = Client::plain();
        client.open(
            UNTITLED,
            &format!("rule R: a * 1 => a\nsample e: x * 1\nexercise e\n strategy: try(R)\n {rest}"),
        );
        let result = execute(&mut client, "strat.testExercise", json!({}));
        assert_eq!(
            (result["failures"].as_array().unwrap().len(), &result["passed"]),
            (failures, &json!(passed))
        );
    }
}

#[test]
fn files_that_are_not_open_count_for_imports_calls_moves_and_reviews() {
    let folder = Folder::new();
    let rules = folder.write("rules.strat", "rule  Zero: a + 0 => a\nrule  One: a * 1 => a");
    let ways = folder.write(
        "ways.strat",
        "import \"rules.strat\"\nexercise tidy\n strategy: try(Zero)\n equivalence: sameValue",
    );
    let log = folder.write("log", r#"{"exercise": "tidy", "term": "x + 0", "submitted": "0"}"#);
    let mut client = Client::start(
        json!({"rootUri": folder_of(&rules), "initializationOptions": {"views": true}}),
    );
    let new = uri(&rules).replace("rules.strat", "new.strat");
    client.open(&new, "sample ti");
    let items = client.ask("textDocument/completion", at(&new, 0, 9));
    let item = items.as_array().unwrap().iter().find(|item| item["label"] == "tidy").unwrap();
    assert_eq!(item["additionalTextEdits"][0]["newText"], "import \"ways.strat\"\n\n");

    client.open(&uri(&rules), &std::fs::read_to_string(&rules).unwrap());
    let edits = client.ask("textDocument/rangeFormatting", at(&uri(&rules), 1, 3));
    assert_eq!(column(&edits, "newText"), ["rule One: a * 1 => a\n"]);
    let item = client.ask("textDocument/prepareCallHierarchy", at(&uri(&rules), 0, 7))[0].take();
    client.edit(&uri(&rules), 2, [0, 0, 0], "\n");
    assert_eq!(
        client.ask("callHierarchy/incomingCalls", json!({"item": item}))[0]["from"]["name"],
        "tidy"
    );

    let files =
        json!([{"oldUri": uri(&rules), "newUri": uri(&rules).replace("rules.", "lib/laws.")}]);
    let edit = client.ask("workspace/willRenameFiles", json!({"files": files}));
    assert_eq!(column(&edit["changes"][uri(&ways)], "newText"), ["\"lib/laws.strat\""]);

    let review = execute(&mut client, "strat.review", json!({"log": log}));
    assert_eq!(review["uri"], uri(&ways));
    assert_eq!(review["exercises"][0]["stumbles"][0]["source"]["uri"], uri(&rules));
}
