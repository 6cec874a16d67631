//! Makes a change once, however often it is sent with its `Idempotency-Key`.
//!
//! The key commits with the change. A repeat is worked like any request, fails at the latest when it tries to commit,
//! and is then given the first answer.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use sha2::{Digest, Sha256};

use super::Service;
use crate::store::keyed::{Answer, Key};
use crate::store::{self, Db};
use crate::terminal::{Code, Failure, Result};

/// How long a repeat waits for the first request, which may still be replanning, to give its answer.
const PATIENCE: Duration = Duration::from_secs(5);
const POLL: Duration = Duration::from_millis(50);

/// One request with a key.
pub struct Attempt {
    key: Key,
    query: String,
    body_sha256: OnceLock<Vec<u8>>,
    is_permitted: AtomicBool,
    has_committed: AtomicBool,
}

fn already_done() -> Failure {
    let detail = "the change with this Idempotency-Key has been made, but its answer is not ready or was lost; \
        send it again shortly, or read what stands now";
    Code::AlreadyDone.because(detail).at("Idempotency-Key")
}

impl Attempt {
    pub fn new(key: Key, query: &str) -> Self {
        Self {
            key,
            query: query.to_owned(),
            body_sha256: OnceLock::new(),
            is_permitted: AtomicBool::new(false),
            has_committed: AtomicBool::new(false),
        }
    }

    /// Only a caller with the route's role may be given an earlier answer.
    pub fn permit(&self) {
        self.is_permitted.store(true, Ordering::Relaxed);
    }

    pub fn note_body(&self, body: &[u8]) {
        self.body_sha256.get_or_init(|| Sha256::digest(body).to_vec());
    }

    pub fn has_committed(&self) -> bool {
        self.has_committed.load(Ordering::Relaxed)
    }

    fn request_sha256(&self) -> Vec<u8> {
        let body = self.body_sha256.get().map_or(&[][..], Vec::as_slice);
        Sha256::new().chain_update(body).chain_update(&self.query).finalize().to_vec()
    }

    /// Inside the change's transaction.
    pub(super) async fn take_key(&self, db: &mut Db, answer: Option<&Answer>) -> Result<()> {
        let is_own = self.has_committed() || store::keyed::take(db, &self.key, &self.request_sha256()).await?;
        match answer {
            _ if !is_own => Err(already_done()),
            Some(answer) => Ok(store::keyed::keep_answer(db, &self.key, answer).await?),
            None => Ok(()),
        }
    }

    pub(super) fn note_commit(&self) {
        self.has_committed.store(true, Ordering::Relaxed);
    }
}

impl Service {
    /// The change stands whether or not this succeeds, so a failure is only logged.
    pub async fn keep_answer(&self, attempt: &Attempt, answer: &Answer) {
        let kept = async { store::keyed::keep_answer(&mut *self.store.reader().await?, &attempt.key, answer).await };
        if let Err(error) = kept.await {
            tracing::warn!(%error, "an answer was not kept for its idempotency key");
        }
    }

    /// For an attempt that changed nothing: the answer to the request that it repeats, if any.
    pub async fn earlier_answer(&self, attempt: &Attempt) -> Result<Option<Answer>> {
        let started = Instant::now();
        while attempt.is_permitted.load(Ordering::Relaxed) && attempt.body_sha256.get().is_some() {
            let Some(earlier) = store::keyed::earlier(&mut *self.store.reader().await?, &attempt.key).await? else {
                break;
            };
            if earlier.request_sha256 != attempt.request_sha256() {
                let detail = "this Idempotency-Key came before with another request; use a new key for each change";
                return Err(Code::IdempotencyKeyReused.because(detail).at("Idempotency-Key"));
            } else if earlier.answer.is_some() {
                return Ok(earlier.answer);
            } else if started.elapsed() > PATIENCE {
                return Err(already_done());
            }
            tokio::time::sleep(POLL).await;
        }
        Ok(None)
    }
}
