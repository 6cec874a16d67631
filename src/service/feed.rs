//! The ordered feed of events.

use serde::Serialize;
use utoipa::ToSchema;

use super::Service;
use super::page::Paging;
use crate::store;
use crate::store::events::Event;
use crate::terminal::Result;

#[derive(Debug, Serialize, ToSchema)]
pub struct EventPage {
    /// Oldest first.
    pub events: Vec<Event>,
    /// The `after` of the next request, even if this page is empty.
    pub next: String,
}

impl Service {
    /// The events after the cursor. The cursor `latest` passes over all that there are.
    pub async fn events(&self, paging: &Paging) -> Result<EventPage> {
        let size = paging.size()?;
        let mut db = self.store.reader().await?;
        let after = match paging.after_text() {
            "latest" => store::events::latest_id(&mut db).await?,
            _ => paging.after_number(0)?,
        };
        let events = store::events::after(&mut db, after, size).await?;
        Ok(EventPage { next: events.last().map_or(after, |event| event.id).to_string(), events })
    }
}
