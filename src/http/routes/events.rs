//! The feed of events, by the page or as a stream.

use std::convert::Infallible;
use std::time::Duration;

use axum::Json;
use axum::http::{HeaderMap, header};
use axum::response::sse::{self, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use serde_json::json;
use utoipa_axum::routes;

use super::Routes;
use crate::http::App;
use crate::http::access::{Viewer, bearer};
use crate::http::extract::Query;
use crate::service::feed::{EventPage, LATEST};
use crate::service::input::Text;
use crate::service::keys::Credential;
use crate::service::page::Paging;
use crate::terminal::{Code, Failure, Result};

/// How often a quiet stream asks the database. Asking, not listening, sees every replica's writes in order.
const POLL: Duration = Duration::from_millis(400);
const RETRY: Duration = Duration::from_secs(1);

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_events)).routes(routes!(stream_events))
}

/// Read the event feed
///
/// Every change, with who and when, in the order of commit. Following `next` never skips or repeats one.
/// `after=latest` starts from now. Role: viewer.
#[utoipa::path(get, path = "/events", tag = "integration", params(Paging),
    responses((status = 200, description = "The events after the cursor.", body = EventPage)))]
async fn list_events(caller: Viewer, Query(paging): Query<Paging>) -> Result<Json<EventPage>> {
    caller.service().events(&paging).await.map(Json)
}

/// Follow the event feed
///
/// The same feed as server-sent events. Each has the event's id, so a client that reconnects with `Last-Event-ID`
/// misses nothing. A cursor that has a warning gets it first, in an event of the type `warning`. With
/// `Accept: text/event-stream`, an outage gives a stream that ends at once, with `retry`. Role: viewer.
#[utoipa::path(get, path = "/events/stream", tag = "integration",
    params(Paging, ("Last-Event-ID" = Option<String>, Header, nullable = false, description = "Overrules `after`.")),
    responses((status = 200, description = "An endless stream.", content_type = "text/event-stream", body = String)))]
async fn stream_events(caller: Result<Viewer>, Query(paging): Query<Paging>, headers: HeaderMap) -> Result<Response> {
    let takes_only_streams = headers.get(header::ACCEPT).is_some_and(|accept| accept == "text/event-stream");
    match async { stream(caller?, paging, &headers).await }.await {
        // A browser's EventSource gives up for good on any other status, and comes back after a stream that just ends.
        Err(Failure { code: Code::DatabaseAway | Code::Overloaded | Code::RateLimited, .. }) if takes_only_streams => {
            let again = Ok::<_, Infallible>(sse::Event::default().retry(RETRY));
            Ok(Sse::new(stream::iter([again])).into_response())
        }
        answer => answer,
    }
}

async fn stream(caller: Viewer, mut paging: Paging, headers: &HeaderMap) -> Result<Response> {
    if let Some(last) = headers.get("last-event-id").filter(|last| !last.is_empty()) {
        let last = Text::try_from(last.as_bytes().escape_ascii().to_string());
        paging.after = Some(last.map_err(|invalid| Failure::invalid("Last-Event-ID", invalid))?);
    }
    let EventPage { events, next, warnings } = caller.service().events(&paging).await?;
    // With no id, a client that reconnects before its first event would ask for `latest` again.
    let start = (paging.after_text() == LATEST && events.is_empty()).then(|| Ok(sse::Event::default().id(&next)));
    let warning =
        (!warnings.is_empty()).then(|| sse::Event::default().event("warning").json_data(json!({"warnings": warnings})));
    let secret = bearer(headers).map(str::to_owned);
    let limit = paging.limit;
    let later = stream::unfold(next, move |cursor| next_events(caller.app.clone(), secret.clone(), cursor, limit));
    let events = stream::iter(events).chain(later.flat_map(stream::iter));
    let frames = events.map(|event| sse::Event::default().id(event.id.to_string()).json_data(event));
    Ok(Sse::new(stream::iter(start.into_iter().chain(warning)).chain(frames))
        .keep_alive(KeepAlive::default())
        .into_response())
}

/// Waits for more events. `None` ends the stream: the service is draining, the database is away or the key is revoked.
async fn next_events(
    app: App,
    secret: Option<String>,
    cursor: String,
    limit: Option<usize>,
) -> Option<(Vec<crate::store::events::Event>, String)> {
    let paging = Paging { after: Text::try_from(cursor).ok(), limit };
    while !*app.closing.borrow() {
        let page = app.service.events(&paging).await.ok()?;
        if !page.events.is_empty() {
            let is_allowed = !matches!(app.service.credential(secret.as_deref()).await.ok()?, Credential::Unknown);
            return is_allowed.then_some((page.events, page.next));
        }
        tokio::time::sleep(POLL).await;
    }
    None
}
