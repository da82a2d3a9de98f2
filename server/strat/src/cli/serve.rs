//! `strat serve`

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use strat_analysis::FileSystem;
use strat_service::Offer;

use super::budget::BudgetOptions;
use super::inputs::Inputs;
use super::report::{is_serious, render};
use super::stop::{Stop, complain};
use crate::disk::{Disk, links_to, walk};
use crate::http::{self, App, Limits, Logbook};
use crate::mathlive::MathLive;
use crate::watch::{Follower, Interest, Watch};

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
    /// Give the page a formula editor: the folder or the URL of the npm package mathlive
    #[arg(long, value_name = "FOLDER|URL", value_parser = MathLive::at)]
    mathlive: Option<MathLive>,
    /// Reload when a file changes, and keep the last good version while one is broken
    #[arg(long)]
    watch: bool,
    /// Append each diagnose request to this file, for strat review
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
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
        let (watch, follower) = Watch::new();
        let offer = self.load(&follower)?;
        let limits = Limits {
            budget: self.budget.into(),
            body: self.max_body,
            time: self.timeout,
            in_flight: self.max_in_flight.into(),
        };
        let open = |path: &PathBuf| {
            Logbook::open(path).map_err(|error| {
                Stop::WrongCall(format!("cannot write {}: {error}", path.display()))
            })
        };
        let logbook = self.log.as_ref().map(open).transpose()?;
        let app = Arc::new(App::new(offer, limits, self.allow_origin.clone(), logbook));
        let listener = std::net::TcpListener::bind((self.host.as_str(), self.port));
        let listener = listener.map_err(|error| {
            Stop::WrongCall(format!("cannot listen on {}, port {}: {error}", self.host, self.port))
        })?;
        let mathlive = self.mathlive.clone();
        if self.watch {
            let app = app.clone();
            std::thread::spawn(move || self.keep_fresh(&app, watch, &follower));
        }
        Ok(http::serve(app, mathlive, listener, |address: SocketAddr| {
            anstream::println!("Serving on http://{address}/")
        })?)
    }

    /// Has `follower` watch the files that were read, whether or not they are free of errors.
    fn load(&self, follower: &Follower) -> Result<Offer, Stop> {
        let inputs = Inputs::load(&self.paths);
        if self.watch {
            follower.follow(self.interest(inputs.as_ref().ok()));
        }
        let mut inputs = inputs?;
        inputs.workspace.settle(self.budget.into());
        if render(&inputs, is_serious, &mut anstream::stderr())? {
            return Err(Stop::Failed("a file with errors cannot be served".into()));
        }
        Ok(Offer::new(inputs.workspace, &inputs.files))
    }

    fn interest(&self, inputs: Option<&Inputs>) -> Interest {
        let mut interest =
            inputs.map(|inputs| Interest::in_files_of(&inputs.workspace)).unwrap_or_default();
        for path in &self.paths {
            let real = Disk.canonical(path);
            interest.folders.extend(walk(&real).filter(|inner| inner.is_dir()));
            interest.files.insert(real);
            // A new version may come as a link that now leads elsewhere.
            interest.files.extend(links_to(path));
        }
        interest
    }

    fn keep_fresh(&self, app: &App, mut watch: Watch, follower: &Follower) {
        let mut is_first = true;
        loop {
            watch.wait();
            match self.load(follower) {
                Ok(offer) => {
                    app.replace(offer);
                    // The first time is only for what changed before the watch began.
                    if !std::mem::take(&mut is_first) {
                        anstream::eprintln!("reloaded");
                    }
                }
                Err(Stop::WrongCall(reason) | Stop::Failed(reason)) => {
                    complain(&format!("{reason}; the last good version stays"))
                }
                Err(Stop::Findings | Stop::Output(_)) => {}
            }
        }
    }
}
