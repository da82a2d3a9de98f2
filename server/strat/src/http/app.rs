//! What the requests share.

use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use serde_json::Value;
use strat_engine::Budget;
use strat_service::Offer;
use tokio::sync::{OnceCell, Semaphore};

use super::Logbook;

/// Every request first gets this much work, which is plenty for a student's step. One that needs
/// more starts again in a queue, so runaways take neither all the cores nor all the memory.
const LIGHT_WORK: u64 = 2_000_000;

pub(crate) struct Limits {
    pub budget: Budget,
    pub body: usize,
    pub time: Duration,
    pub in_flight: usize,
}

impl Limits {
    pub(super) fn light_budget(&self) -> Budget {
        Budget { work: self.budget.work.min(LIGHT_WORK), ..self.budget }
    }
}

/// What is served until the next reload.
pub(super) struct Edition {
    pub offer: Offer,
    pub openapi: OnceCell<Value>,
}

impl Edition {
    fn of(offer: Offer) -> Arc<Self> {
        // No student waits for the exercises to compile.
        let _ = (offer.listing(), offer.assignments());
        Arc::new(Self { offer, openapi: OnceCell::new() })
    }
}

pub(crate) struct App {
    edition: RwLock<Arc<Edition>>,
    pub(super) limits: Limits,
    pub(super) origins: Vec<String>,
    pub(super) logbook: Option<Arc<Logbook>>,
    pub(super) in_flight: Arc<Semaphore>,
    /// One permit for each core, for the requests that need more than a little work.
    pub(super) heavy: Arc<Semaphore>,
}

impl App {
    pub(crate) fn new(
        offer: Offer,
        limits: Limits,
        origins: Vec<String>,
        logbook: Option<Logbook>,
    ) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let [in_flight, heavy] =
            [limits.in_flight, cores].map(|permits| Arc::new(Semaphore::new(permits)));
        Self {
            edition: RwLock::new(Edition::of(offer)),
            limits,
            origins,
            logbook: logbook.map(Arc::new),
            in_flight,
            heavy,
        }
    }

    pub(crate) fn replace(&self, offer: Offer) {
        *self.edition.write().unwrap_or_else(PoisonError::into_inner) = Edition::of(offer);
    }

    pub(super) fn edition(&self) -> Arc<Edition> {
        self.edition.read().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
