//! A small client of the language server.

use std::io::{BufRead, Read};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Process;

pub(crate) struct Client {
    pub process: Process,
    pub capabilities: Value,
    incoming: Receiver<Value>,
    /// Messages that came while it was waiting for another.
    pub unread: Vec<Value>,
    last_id: u64,
}

impl Client {
    pub(crate) fn start(parameters: Value) -> Self {
        let (process, mut output) = Process::start(&["lsp", "--stdio"]);
        let (sender, incoming) = channel();
        std::thread::spawn(move || -> Option<()> {
            loop {
                let headers: Vec<_> = output
                    .by_ref()
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty())
                    .collect();
                let mut body = vec![
                    0;
                    headers.iter().find_map(|line| line
                        .strip_prefix("Content-Length: ")?
                        .parse()
                        .ok())?
                ];
                output.read_exact(&mut body).ok()?;
                sender.send(serde_json::from_slice(&body).ok()?).ok()?;
            }
        });
        let mut client =
            Self { process, capabilities: Value::Null, incoming, unread: Vec::new(), last_id: 0 };
        client.capabilities = client.ask("initialize", parameters)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub(crate) fn plain() -> Self {
        Self::start(json!({"capabilities": {}}))
    }

    pub(crate) fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        self.process.send(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    pub(crate) fn begin(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id
    }

    #[track_caller]
    pub(crate) fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(index);
            }
            let Ok(message) = self.incoming.recv_timeout(Duration::from_secs(60)) else {
                panic!("it never came: {:#?}", self.unread)
            };
            self.unread.push(message);
        }
    }

    #[track_caller]
    pub(crate) fn response(&mut self, id: u64) -> Value {
        self.wait(|message| message["id"] == id && message["method"].is_null())
    }

    #[track_caller]
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        let mut response = self.response(id);
        assert!(response["error"].is_null(), "{response}");
        response["result"].take()
    }

    pub(crate) fn open(&mut self, uri: &str, text: &str) {
        self.notify("textDocument/didOpen", json!({"textDocument": {"uri": uri, "languageId": "strat", "version": 1, "text": text}}));
    }

    pub(crate) fn edit(
        &mut self,
        uri: &str,
        version: u32,
        [line, start, end]: [u32; 3],
        text: &str,
    ) {
        let range = json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}});
        self.notify("textDocument/didChange", json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"range": range, "text": text}]}));
    }

    /// Waits until a version of a document has diagnostics with just these codes.
    #[track_caller]
    pub(crate) fn await_codes(&mut self, uri: &str, version: u32, codes: &[&str]) -> Value {
        let is_it = |params: &Value| {
            params["uri"] == uri
                && params["version"] == version
                && crate::support::column(&params["diagnostics"], "code") == codes
        };
        self.wait(|message| {
            message["method"] == "textDocument/publishDiagnostics" && is_it(&message["params"])
        })["params"]["diagnostics"]
            .take()
    }

    /// The command of the first lens with this in its title.
    pub(crate) fn lens(&mut self, uri: &str, title: &str) -> Value {
        let lenses = self.ask("textDocument/codeLens", json!({"textDocument": {"uri": uri}}));
        let mut commands = lenses.as_array().unwrap().iter().map(|lens| lens["command"].clone());
        let command =
            commands.find(|command| command["title"].as_str().unwrap().contains(title)).unwrap();
        assert!(
            self.capabilities["executeCommandProvider"]["commands"]
                .as_array()
                .unwrap()
                .contains(&command["command"])
        );
        command
    }
}
