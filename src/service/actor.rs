//! Who asks for a change, and what they believe to be changing.

use std::sync::Arc;

use uuid::Uuid;

use super::keyed::Attempt;
use crate::terminal::{Code, Result, Terminal};
use crate::yard::quoted;

pub struct Actor {
    /// Recorded with each event.
    pub name: String,
    pub precondition: Option<Precondition>,
    /// If the request has an idempotency key.
    pub attempt: Option<Arc<Attempt>>,
}

/// That a block or a call is as the client last read it.
pub struct Precondition {
    pub subject: Subject,
    /// One of these must be its tag. With none listed, it need only exist.
    pub tags: Option<Vec<String>>,
}

pub enum Subject {
    Block(String),
    Call(String),
}

/// Differs between any two states of a block or a call, even after a restore or a failover.
pub fn tag(revision: Uuid) -> String {
    revision.simple().to_string()
}

impl Actor {
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), precondition: None, attempt: None }
    }
}

impl Precondition {
    /// `stored` is the terminal as it was locked.
    pub(super) fn check(&self, stored: &Terminal) -> Result<()> {
        let (kind, id, revision) = match &self.subject {
            Subject::Block(id) => {
                // One that is being created is stored at version 0.
                let record = stored.blocks.get(id).map(|block| &block.record).filter(|record| record.version > 0);
                ("block", id, record.map(|record| record.revision))
            }
            Subject::Call(id) => ("call", id, stored.calls.get(id).map(|call| call.record.revision)),
        };
        if revision.is_some_and(|revision| self.tags.as_ref().is_none_or(|tags| tags.contains(&tag(revision)))) {
            return Ok(());
        }
        let detail =
            format!("{kind} {} has changed since it was read; read it again, and repeat the change", quoted(id));
        Err(Code::PreconditionFailed.because(detail).at("If-Match"))
    }
}
