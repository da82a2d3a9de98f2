//! Standard input and output, in front of tower-lsp's service. Its own transport ends at the first
//! message that it cannot decode, and goes on for as long as any question is open.

mod frames;
mod message;
mod repair;
mod spelling;

use std::io::{self, Write};
use std::panic::AssertUnwindSafe;
use std::time::Duration;

use futures_util::{FutureExt, SinkExt, StreamExt};
use serde_json::{Value, json};
use tokio::sync::{mpsc, oneshot};
use tokio::task::{JoinSet, yield_now};
use tokio::time::timeout;
use tower::Service;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use frames::{Frames, framed};
use message::Message;
use spelling::Spellings;

/// How long a client that has left may still get its last replies.
const GRACE: Duration = Duration::from_millis(500);

/// Serves until the client exits or goes away, and gives the exit status.
pub(super) async fn serve(service: LspService<impl LanguageServer>, socket: ClientSocket) -> i32 {
    let (mut input, (output, mut output_ended)) = (read_input(), write_output());
    let mut connection = Connection {
        service,
        socket,
        output,
        running: JoinSet::new(),
        spellings: Spellings::default(),
        was_shut_down: false,
    };
    let status = loop {
        let message = tokio::select! {
            biased;
            _ = &mut output_ended => return 0,
            () = connection.pass_on() => continue,
            message = input.recv() => message,
        };
        match message {
            Some(Message::Call { method, .. }) if method == "exit" => {
                break i32::from(!connection.was_shut_down);
            }
            Some(message) => connection.receive(message).await,
            None => {
                timeout(GRACE, connection.finish_requests()).await.ok();
                break 0;
            }
        }
        // A flood of input must not hold back the diagnostics.
        yield_now().await;
    };
    drop(connection.output);
    timeout(GRACE, output_ended).await.ok();
    status
}

fn read_input() -> mpsc::UnboundedReceiver<Message> {
    let (sender, messages) = mpsc::unbounded_channel();
    std::thread::spawn(move || {
        Frames::new(io::stdin().lock()).try_for_each(|frame| {
            let message = match frame {
                Ok(body) => Message::decode(&body),
                Err(_) => Message::unreadable("this message has no valid `Content-Length`"),
            };
            sender.send(message).ok()
        })
    });
    messages
}

/// The receiver hears when all has been written, or nobody reads any more.
fn write_output() -> (std::sync::mpsc::Sender<String>, oneshot::Receiver<io::Result<()>>) {
    let ((sender, bodies), (end, ended)) = (std::sync::mpsc::channel(), oneshot::channel());
    std::thread::spawn(move || {
        let mut output = io::stdout().lock();
        let write = |body: String| output.write_all(framed(&body).as_bytes()).and(output.flush());
        end.send(bodies.into_iter().try_for_each(write))
    });
    (sender, ended)
}

struct Connection<S> {
    service: LspService<S>,
    /// The server's own requests and notifications, and the way back for the answers.
    socket: ClientSocket,
    output: std::sync::mpsc::Sender<String>,
    running: JoinSet<Option<Response>>,
    spellings: Spellings,
    was_shut_down: bool,
}

impl<S: LanguageServer> Connection<S> {
    async fn receive(&mut self, message: Message) {
        match message {
            Message::Call { method, id, params } => self.call(method, id, params),
            Message::Answer(answer) => self.socket.send(answer).await.unwrap_or_default(),
            Message::Malformed(reply) => {
                tracing::debug!("a message is refused: {}", reply["error"]["message"]);
                self.send(reply);
            }
        }
    }

    fn call(&mut self, method: String, id: Option<Id>, params: Value) {
        self.was_shut_down |= method == "shutdown";
        let params = repair::repaired(&method, params);
        let mut request = Request::build(method);
        if let Some(mut params) = params {
            self.spellings.mark(&mut params);
            request = request.params(params);
        }
        if let Some(id) = id.clone() {
            request = request.id(id);
        }
        let handled = AssertUnwindSafe(self.service.call(request.finish())).catch_unwind();
        let mut reply = handled.map(|outcome| match outcome {
            Ok(Ok(Some(response))) => Some(response),
            // tower-lsp is silent about a `$/` request that it does not know.
            Ok(_) => Some(Response::from_error(id?, Error::method_not_found())),
            Err(_panic) => Some(Response::from_error(id?, Error::internal_error())),
        });
        // Each handler runs up to its first `.await` here, so messages take effect in order.
        match (&mut reply).now_or_never() {
            Some(response) => self.reply(response),
            None => drop(self.running.spawn(reply)),
        }
    }

    /// Sends the next thing that the server has to say.
    async fn pass_on(&mut self) {
        tokio::select! {
            biased;
            Some(request) = self.socket.next() => self.send(json!(request)),
            Some(done) = self.running.join_next() => self.reply(done.unwrap_or_default()),
            else => std::future::pending().await,
        }
    }

    async fn finish_requests(&mut self) {
        while !self.running.is_empty() {
            self.pass_on().await;
        }
    }

    fn reply(&self, response: Option<Response>) {
        let Some((id, outcome)) = response.map(Response::into_parts) else { return };
        let mut message = json!({"jsonrpc": "2.0", "id": id});
        match outcome {
            Ok(result) => message["result"] = result,
            Err(error) => message["error"] = json!(error),
        }
        self.send(message);
    }

    fn send(&self, mut message: Value) {
        self.spellings.restore(&mut message);
        // It fails only once nobody reads, and then the server ends.
        self.output.send(message.to_string()).ok();
    }
}
