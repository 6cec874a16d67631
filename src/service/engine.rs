//! Runs the planner: admits arrivals, sets their budget, and survives a strategy that fails.

use std::sync::Arc;
use std::time::{Duration, Instant};

use metrics::{counter, gauge, histogram};
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::task::{block_in_place, spawn_blocking};
use tokio::time::timeout;

use crate::planner::{Budget, Chosen, Plan};
use crate::store::Store;
use crate::terminal::{Code, Failure, PlanRequest, Result, Search};

/// The least share of the search, at which an arrival costs little more than its SQL.
const LEAST_EFFORT: f64 = 0.03;
/// How long past the cap a strategy may take to wind up before it is abandoned.
const GRACE: Duration = Duration::from_millis(250);
/// A truck that has waited this long for its turn is better served by a retry, perhaps on another replica.
const LONGEST_WAIT: Duration = Duration::from_secs(3);
/// A plan from scratch may take this many times an arrival's cap, waiting included: by default under 5 s.
const DEEP_CAPS: u32 = 7;
/// Gives a plan from scratch or a load-out about a tenth of a core that the gate also wants, and a report a twentieth.
const DEEP_NICENESS: i32 = 10;
const IDLE_NICENESS: i32 = 14;

pub struct Engine {
    cap: Duration,
    cores: usize,
    capacity: usize,
    in_hand: Semaphore,
    working: Semaphore,
    deep: Arc<rayon::ThreadPool>,
    deep_turn: Semaphore,
    moves: rayon::ThreadPool,
    reports: rayon::ThreadPool,
    twin: rayon::ThreadPool,
}

/// What a long search is for. Each kind has threads of its own, so the gate's never take up its work.
#[derive(Debug, Clone, Copy)]
pub enum Purpose {
    /// A load-out or a restack, which someone is about to carry out.
    Moves,
    Report,
    Twin,
}

fn pool(name: &'static str, niceness: i32) -> std::io::Result<rayon::ThreadPool> {
    // Linux keeps a priority for each thread. Where it cannot be lowered, the work only competes a little more.
    let lower = move |_| _ = rustix::process::setpriority_process(Some(rustix::thread::gettid()), niceness);
    let builder = rayon::ThreadPoolBuilder::new().thread_name(move |index| format!("{name}-{index}"));
    builder.start_handler(lower).build().map_err(std::io::Error::other)
}

/// An arrival's place at the gate, which it holds until it is answered.
pub struct Ticket<'a> {
    _in_hand: SemaphorePermit<'a>,
    _working: SemaphorePermit<'a>,
}

impl Engine {
    pub fn new(cap: Duration, gate_queue: usize) -> std::io::Result<Self> {
        Ok(Self {
            cap,
            cores: std::thread::available_parallelism()?.get(),
            capacity: gate_queue,
            in_hand: Semaphore::new(gate_queue),
            working: Semaphore::new(Store::GATE_CONNECTIONS as usize),
            deep: Arc::new(pool("deep-plan", DEEP_NICENESS)?),
            moves: pool("moves", DEEP_NICENESS)?,
            reports: pool("reports", IDLE_NICENESS)?,
            twin: pool("twin", IDLE_NICENESS)?,
            deep_turn: Semaphore::new(1),
        })
    }

    pub async fn admit(&self) -> Result<Ticket<'_>> {
        let in_hand = self.in_hand.try_acquire().map_err(|_| shed())?;
        let working = timeout(LONGEST_WAIT, self.working.acquire()).await.ok().and_then(|permit| permit.ok());
        Ok(Ticket { _in_hand: in_hand, _working: working.ok_or_else(shed)? })
    }

    fn queue(&self) -> usize {
        self.capacity - self.in_hand.available_permits()
    }

    pub fn record_queue(&self) {
        gauge!("stackplan_gate_queue").set(self.queue() as f64);
    }

    /// Runs `search` within the budget that the load allows, and `rescue` if it panics or overruns.
    pub async fn answer(
        &self,
        search: impl FnOnce(&Budget) -> Chosen + Send + 'static,
        rescue: impl FnOnce() -> Chosen,
    ) -> (Chosen, Search) {
        let (effort, started, cap) = (effort(self.queue(), self.cores), Instant::now(), self.cap);
        let task = spawn_blocking(move || search(&Budget { effort, out_of_time: &|| started.elapsed() > cap }));
        let (answer, has_failed) = match timeout(cap + GRACE, task).await {
            Ok(Ok(answer)) => (answer, false),
            failed => {
                tracing::error!(overran = failed.is_err(), "the strategy failed, so a simple rule answers");
                (rescue(), true)
            }
        };
        let capped = answer.as_ref().is_ok_and(|(_, answer)| answer.capped);
        let fallback = has_failed || answer.as_ref().is_ok_and(|(_, answer)| answer.is_fallback);
        histogram!("stackplan_search_seconds").record(started.elapsed());
        counter!("stackplan_fallbacks_total").increment(fallback.into());
        counter!("stackplan_searches_capped_total").increment(capped.into());
        counter!("stackplan_searches_shrunk_total").increment((effort < 1.0).into());
        (answer, Search { effort, capped, fallback })
    }

    /// Runs a search at low priority, until `cap` has passed. It blocks its thread.
    pub fn search<T: Send>(&self, purpose: Purpose, cap: Duration, search: impl FnOnce(&Budget) -> T + Send) -> T {
        let pool = match purpose {
            Purpose::Moves => &self.moves,
            Purpose::Report => &self.reports,
            Purpose::Twin => &self.twin,
        };
        let started = Instant::now();
        block_in_place(|| pool.install(|| search(&Budget { effort: 1.0, out_of_time: &|| started.elapsed() > cap })))
    }

    /// Plans from scratch, at low priority and one at a time. `None` if the strategy failed.
    pub async fn deep_plan(&self, request: PlanRequest, asked: Instant) -> Option<Vec<Plan>> {
        let _turn = self.deep_turn.acquire().await.ok()?;
        // However long it has queued, a plan gets enough time to beat a simple rule.
        let deadline = (asked + self.cap * DEEP_CAPS).max(Instant::now() + self.cap);
        let (pool, out_of_time) = (self.deep.clone(), move || Instant::now() > deadline);
        let plan = move || request.plans_of(&request.strategy, &Budget { effort: 1.0, out_of_time: &out_of_time });
        let outcome = spawn_blocking(move || pool.install(plan)).await;
        outcome.inspect_err(|_| counter!("stackplan_fallbacks_total").increment(1)).ok()
    }
}

fn shed() -> Failure {
    counter!("stackplan_shed_total").increment(1);
    Code::Overloaded.because("the gate's queue is full; send the same request again shortly")
}

/// Full while each arrival has a core. Beyond that it falls faster than the queue grows, so that the queue drains.
fn effort(queue: usize, cores: usize) -> f64 {
    let share = (cores as f64 / queue.max(1) as f64).powi(3).clamp(LEAST_EFFORT, 1.0);
    // A long fraction may come back from JSON with another last digit, and a repeated answer must equal the first.
    (share * 1000.0).round() / 1000.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::{Incoming, Situation, Strategy};
    use crate::yard::testing::unit;
    use crate::yard::{Block, Length, Yard};

    fn engine() -> Engine {
        Engine::new(Duration::from_millis(1), 2).unwrap()
    }

    fn rescue() -> Chosen {
        let situation = Situation { yard: Yard::new(Block::plain(2, 2, 2)), now: None, calls: Vec::new() };
        let boxes = [Incoming { unit: unit(Length::Twenty, 0), booking: None }];
        Ok((0, Strategy::BestFit.receive(&situation, &Plan::default(), &boxes, &Budget::FULL).unwrap()))
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn a_strategy_that_panics_gives_way_to_a_legal_slot_and_says_so() {
        let (answer, search) = engine().answer(|_| panic!("a fault in the strategy"), rescue).await;
        assert!(search.fallback);
        assert_eq!(answer.unwrap().1.placements.len(), 1);
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn a_strategy_that_never_returns_is_abandoned() {
        let (_release, stuck) = std::sync::mpsc::channel::<()>();
        let search = move |_: &Budget| {
            stuck.recv().ok();
            rescue()
        };
        assert!(engine().answer(search, rescue).await.1.fallback);
    }

    #[tokio::test]
    async fn a_full_queue_sheds_until_a_place_is_free() {
        let engine = engine();
        let (first, _second) = (engine.admit().await.unwrap(), engine.admit().await.unwrap());
        assert_eq!(engine.admit().await.err().unwrap().code, Code::Overloaded);
        drop(first);
        assert!(engine.admit().await.is_ok());
    }

    #[test]
    fn effort_is_full_until_arrivals_outnumber_cores() {
        assert_eq!([1, 2, 4, 100].map(|queue| effort(queue, 2)), [1.0, 1.0, 0.125, LEAST_EFFORT]);
    }
}
