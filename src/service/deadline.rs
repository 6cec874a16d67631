//! How long a gate or a crane is kept waiting for a database that has frozen rather than failed.

use std::pin::pin;
use std::task::Poll;
use std::time::{Duration, Instant};

use crate::terminal::{Failure, Result};

/// Under the ten seconds after which a gate is told to try again.
pub const GATE_DEADLINE: Duration = Duration::from_secs(8);

/// Gives up once `work` has waited so long in all. Time that it spends computing does not count, so that a large file
/// fails only where a small one would.
pub async fn promptly<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let (mut work, mut timer) = (pin!(work), pin!(tokio::time::sleep(GATE_DEADLINE)));
    std::future::poll_fn(|context| {
        let started = Instant::now();
        if let Poll::Ready(outcome) = work.as_mut().poll(context) {
            return Poll::Ready(outcome);
        }
        let later = timer.deadline() + started.elapsed();
        timer.as_mut().reset(later);
        timer.as_mut().poll(context).map(|()| Err(Failure::timed_out()))
    })
    .await
}
