//! `strat serve`

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use strat_analysis::Source;

use super::inputs::Inputs;
use super::report::render_errors;
use super::{BudgetOptions, Stop, complain};
use crate::disk::{Stamps, stamps, strat_files};
use crate::http::{self, App, Limits, Offer};

#[derive(clap::Args)]
pub(super) struct Serve {
    /// Files, folders and built-in modules; std is all of those
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[arg(long, default_value = "127.0.0.1")]
    host: String,
    /// With 0 the system picks one
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,
    /// An origin whose pages may call the services, or * for any; may be repeated
    #[arg(long, value_name = "ORIGIN")]
    allow_origin: Vec<String>,
    /// Reload when a file changes, and keep the last good version while one is broken
    #[arg(long)]
    watch: bool,
    /// The largest request body
    #[arg(long, value_name = "BYTES", default_value_t = 1 << 20)]
    max_body: usize,
    /// The time for one request
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// How many requests may be under way; more get 503
    #[arg(long, value_name = "N", default_value_t = 128, value_parser = clap::value_parser!(u16).range(1..))]
    max_in_flight: u16,
    #[command(flatten)]
    budget: BudgetOptions,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds, up to a day")
}

impl Serve {
    pub(super) fn execute(self) -> Result<(), Stop> {
        let mut used = Vec::new();
        let offer = self.load(&mut used)?;
        let limits = Limits {
            budget: self.budget.into(),
            body: self.max_body,
            time: self.timeout,
            in_flight: self.max_in_flight.into(),
        };
        let app = Arc::new(App::new(offer, limits, self.allow_origin.clone()));
        let listener = std::net::TcpListener::bind((self.host.as_str(), self.port));
        let listener = listener.map_err(|error| {
            Stop::WrongCall(format!("cannot listen on {}, port {}: {error}", self.host, self.port))
        })?;
        if self.watch {
            let (app, known) = (app.clone(), self.stamps(&used));
            std::thread::spawn(move || self.keep_fresh(&app, used, known));
        }
        Ok(http::serve(app, listener, |address: SocketAddr| {
            anstream::println!("Serving on http://{address}/")
        })?)
    }

    /// Leaves in `used` the files that were read, whether or not they are free of errors.
    fn load(&self, used: &mut Vec<PathBuf>) -> Result<Offer, Stop> {
        let mut inputs = Inputs::load(&self.paths)?;
        let path = |file| {
            if let Source::Path(path) = inputs.workspace.source(file) {
                Some(path.clone())
            } else {
                None
            }
        };
        *used = inputs.workspace.files().filter_map(path).collect();
        inputs.workspace.settle(self.budget.into());
        if render_errors(&inputs, &mut anstream::stderr())? {
            return Err(Stop::Failed("a file with errors cannot be served".into()));
        }
        Ok(Offer::new(inputs))
    }

    fn stamps(&self, used: &[PathBuf]) -> Stamps {
        let found = self.paths.iter().flat_map(|path| strat_files(path));
        // A folder changes when a missing import turns up in it.
        let folders = used.iter().filter_map(|path| Some(path.parent()?.to_owned()));
        stamps(found.chain(used.iter().cloned()).chain(folders))
    }

    fn keep_fresh(&self, app: &App, mut used: Vec<PathBuf>, mut known: Stamps) {
        loop {
            std::thread::sleep(Duration::from_millis(300));
            let now = self.stamps(&used);
            if now == known {
                continue;
            }
            known = now;
            match self.load(&mut used) {
                Ok(offer) => {
                    app.replace(offer);
                    anstream::eprintln!("reloaded");
                }
                Err(Stop::WrongCall(reason) | Stop::Failed(reason)) => {
                    complain(&format!("{reason}; the last good version stays"))
                }
                Err(_) => {}
            }
        }
    }
}
