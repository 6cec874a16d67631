//! A token bucket for each key, on each replica.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

/// A key that has been quiet may send this many seconds' worth at once.
const BURST_S: f64 = 2.0;

pub struct RateLimiter {
    per_second: f64,
    /// By the key's name: its tokens, and when they were counted.
    buckets: Mutex<HashMap<String, (f64, Instant)>>,
}

impl RateLimiter {
    pub fn new(per_second: u32) -> Self {
        Self { per_second: per_second.into(), buckets: Mutex::default() }
    }

    /// Takes a token, or gives the rate that the key has passed.
    pub fn take(&self, key: &str, now: Instant) -> Result<(), f64> {
        let full = self.per_second * BURST_S;
        let mut buckets = self.buckets.lock().unwrap_or_else(PoisonError::into_inner);
        let (tokens, counted) = buckets.entry(key.to_owned()).or_insert((full, now));
        *tokens = full.min(*tokens + self.per_second * now.saturating_duration_since(*counted).as_secs_f64());
        *counted = now.max(*counted);
        if *tokens < 1.0 {
            return Err(self.per_second);
        }
        *tokens -= 1.0;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_key_gets_its_burst_then_its_rate_and_others_are_unaffected() {
        let (limiter, start) = (RateLimiter::new(5), Instant::now());
        let granted = |key, now| (0..100).filter(|_| limiter.take(key, now).is_ok()).count();
        assert_eq!(granted("gate", start), 10);
        assert_eq!(granted("gate", start + Duration::from_secs(1)), 5);
        assert_eq!(granted("other", start), 10);
    }
}
