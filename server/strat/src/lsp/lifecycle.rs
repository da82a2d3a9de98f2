//! `shutdown` and `exit`, as clients really send them.

use std::time::Duration;

use tokio::sync::oneshot;
use tower::{Service, ServiceExt};
use tower_lsp::jsonrpc::Request;

/// Wraps a service. The future gives the exit status once the client has sent `exit`: tower-lsp
/// would go on for as long as standard input stays open.
pub(super) fn watch<S: Service<Request>>(
    service: S,
) -> (
    impl Service<Request, Response = S::Response, Error = S::Error, Future = S::Future>,
    impl Future<Output = i32>,
) {
    let (sender, receiver) = oneshot::channel();
    let (mut sender, mut status) = (Some(sender), 1);
    let service =
        service.map_request(move |request: Request| match (request.method(), request.id()) {
            // tower-lsp refuses `"params": null` here.
            ("shutdown", Some(id)) => {
                status = 0;
                Request::build("shutdown").id(id.clone()).finish()
            }
            ("exit", _) => {
                sender.take().map(|sender| sender.send(status));
                request
            }
            _ => request,
        });
    let exit = async {
        let status = receiver.await.unwrap_or(0);
        // The reply to `shutdown` may still be on its way out.
        tokio::time::sleep(Duration::from_millis(50)).await;
        status
    };
    (service, exit)
}
