//! The ordered feed of events.

use serde::Serialize;
use utoipa::ToSchema;

use super::Service;
use super::page::Paging;
use crate::store;
use crate::store::events::Event;
use crate::terminal::Result;

/// The cursor that passes over all the events that there are.
pub const LATEST: &str = "latest";

#[derive(Debug, Serialize, ToSchema)]
pub struct EventPage {
    /// Oldest first.
    pub events: Vec<Event>,
    /// The `after` of the next request, even if this page is empty.
    pub next: String,
    /// That the cursor is past the end, as after a restore, or that events after it have been deleted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Service {
    /// The events after the cursor.
    pub async fn events(&self, paging: &Paging) -> Result<EventPage> {
        let size = paging.size()?;
        let mut db = self.store.reader().await?;
        let (pruned, latest) = store::events::span(&mut db).await?;
        let after = if paging.after_text() == LATEST { latest } else { paging.after_number(0)? };
        let events = store::events::after(&mut db, after, size).await?;
        let mut warnings = Vec::new();
        if after > latest {
            warnings.push(format!(
                "the cursor {after} is past the end of the feed, which is at {latest}, as after a restore; read the yard again, and go on from after=latest"
            ));
        } else if after < pruned && paging.after.is_some() {
            warnings.push(format!(
                "events up to {pruned} are past the retention period, and most are deleted; read the yard again if you need what they told"
            ));
        }
        Ok(EventPage { next: events.last().map_or(after, |event| event.id).to_string(), events, warnings })
    }
}
