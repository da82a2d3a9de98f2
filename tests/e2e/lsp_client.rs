//! A small client of the language server.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Process, command};

pub(crate) const EXECUTE: &str = "workspace/executeCommand";
pub(crate) const UNTITLED: &str = "untitled:Untitled-1";
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) fn uri(path: &str) -> String {
    tower_lsp::lsp_types::Url::from_file_path(path).unwrap().into()
}

/// The parameters of any question about one place.
pub(crate) fn at(uri: &str, line: u32, character: u32) -> Value {
    let position = json!({"line": line, "character": character});
    json!({"textDocument": {"uri": uri}, "position": position, "range": {"start": position, "end": position}, "newName": "Fresh"})
}

/// Capabilities from dotted paths, each with its value.
pub(crate) fn declaring(abilities: &[(&str, Value)]) -> Value {
    let mut all = json!({});
    for (path, value) in abilities {
        *path.split('.').fold(&mut all, |part, name| &mut part[name]) = value.clone();
    }
    all
}

pub(crate) fn action_literals() -> (&'static str, Value) {
    ("textDocument.codeAction.codeActionLiteralSupport.codeActionKind.valueSet", json!([""]))
}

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
        Self::spawn(&mut command(&["lsp", "--stdio"])).initialized(parameters)
    }

    pub(crate) fn spawn(server: &mut Command) -> Self {
        let mut child = server.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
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
        let process = Process(child);
        Self { process, capabilities: Value::Null, incoming, unread: Vec::new(), last_id: 0 }
    }

    pub(crate) fn initialized(mut self, parameters: Value) -> Self {
        self.capabilities = self.ask("initialize", parameters)["capabilities"].take();
        self.notify("initialized", json!({}));
        self
    }

    pub(crate) fn plain() -> Self {
        Self::with(&[])
    }

    pub(crate) fn with(abilities: &[(&str, Value)]) -> Self {
        Self::start(json!({"capabilities": declaring(abilities)}))
    }

    pub(crate) fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_body(message.to_string().as_bytes());
    }

    pub(crate) fn send_body(&mut self, body: &[u8]) {
        self.process
            .send(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    /// Waits until the server ends of itself.
    #[track_caller]
    pub(crate) fn ended(&mut self) -> ExitStatus {
        loop {
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) => self.unread.push(message),
                Err(RecvTimeoutError::Disconnected) => return self.process.0.wait().unwrap(),
                Err(RecvTimeoutError::Timeout) => panic!("the server lingers"),
            }
        }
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
            let Ok(message) = self.incoming.recv_timeout(PATIENCE) else {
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

    /// The message of the error that a request gets.
    #[track_caller]
    pub(crate) fn refusal(&mut self, method: &str, params: Value) -> String {
        let id = self.begin(method, params);
        let response = self.response(id);
        response["error"]["message"].as_str().unwrap_or_else(|| panic!("{response}")).into()
    }

    /// The next request or notification with this method.
    #[track_caller]
    pub(crate) fn hear(&mut self, method: &str) -> Value {
        self.wait(|message| message["method"] == method)
    }

    /// The next message for the author.
    #[track_caller]
    pub(crate) fn shown(&mut self) -> String {
        self.hear("window/showMessage")["params"]["message"].as_str().unwrap().into()
    }

    pub(crate) fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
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
