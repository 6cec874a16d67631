//! Entity tags, and the headers that make a request depend on them.

use axum::extract::{FromRequestParts, RawPathParams};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderName, header};
use axum::response::{IntoResponse, Response};

use crate::service::actor::{Precondition, Subject};

/// Ends the tag of a CSV rendering.
pub const OF_CSV: &str = "-csv";

/// Whether a change on this route honours `If-Match`.
pub fn takes_if_match(route: &str) -> bool {
    route.starts_with("/blocks/{block}") || route.starts_with("/calls/{call}")
}

pub fn tagged(tag: &str, body: impl IntoResponse) -> Response {
    ([(header::ETAG, format!("\"{tag}\"")), (header::VARY, "accept".into())], body).into_response()
}

/// The header's tags, bare. A proxy that compresses makes a tag weak, and it still names one state.
pub fn listed(headers: &HeaderMap, name: HeaderName) -> Vec<String> {
    let bare = |tag: &str| tag.trim().trim_start_matches("W/").trim_matches('"').to_owned();
    let lines = headers.get_all(name).iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
    lines.flat_map(|line| line.split(',').map(bare).collect::<Vec<_>>()).filter(|tag| !tag.is_empty()).collect()
}

/// What `If-Match` asks of the block or the call in the path.
pub async fn precondition(parts: &mut Parts) -> Option<Precondition> {
    let tags = Some(listed(&parts.headers, header::IF_MATCH)).filter(|tags| !tags.is_empty())?;
    let subject =
        RawPathParams::from_request_parts(parts, &()).await.ok()?.iter().find_map(|(name, id)| match name {
            "block" => Some(Subject::Block(id.trim().into())),
            "call" => Some(Subject::Call(id.trim().into())),
            _ => None,
        })?;
    let of_states = tags.iter().map(|tag| tag.trim_end_matches(OF_CSV).to_owned()).collect();
    Some(Precondition { subject, tags: tags.iter().all(|tag| tag != "*").then_some(of_states) })
}
