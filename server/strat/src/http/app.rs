//! What the requests share.

use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use strat_engine::Budget;
use strat_service::Offer;
use tokio::sync::Semaphore;

pub(crate) struct Limits {
    pub budget: Budget,
    pub body: usize,
    pub time: Duration,
    pub in_flight: usize,
}

pub(crate) struct App {
    offer: RwLock<Arc<Offer>>,
    pub(super) limits: Limits,
    pub(super) origins: Vec<String>,
    pub(super) in_flight: Arc<Semaphore>,
    /// One permit for each core, for the requests that need more than a little work.
    pub(super) heavy: Arc<Semaphore>,
}

impl App {
    pub(crate) fn new(offer: Offer, limits: Limits, origins: Vec<String>) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let [in_flight, heavy] =
            [limits.in_flight, cores].map(|permits| Arc::new(Semaphore::new(permits)));
        Self { offer: RwLock::new(Arc::new(offer)), limits, origins, in_flight, heavy }
    }

    pub(crate) fn replace(&self, offer: Offer) {
        *self.offer.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(offer);
    }

    pub(super) fn offer(&self) -> Arc<Offer> {
        self.offer.read().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
