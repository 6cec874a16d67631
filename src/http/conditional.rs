//! Entity tags, and the headers that make a request depend on them.

use axum::extract::{FromRequestParts, RawPathParams};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderName, Method, header};
use axum::response::{IntoResponse, Response};

use crate::service::actor::{Expected, Precondition, Subject};

/// Ends the tag of a CSV rendering.
pub const OF_CSV: &str = "-csv";

/// Whether a change on this route honours `If-Match`.
pub fn takes_if_match(route: &str) -> bool {
    ["/blocks/{block}", "/calls/{call}", "/containers/{number}", "/cranes/{crane}"]
        .iter()
        .any(|start| route.starts_with(start))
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

/// What `If-Match`, or `If-None-Match: *` on a PUT, asks of the first block, call, box or crane in the path.
pub async fn precondition(parts: &mut Parts) -> Option<Precondition> {
    let tags = listed(&parts.headers, header::IF_MATCH);
    let only_creates = parts.method == Method::PUT && listed(&parts.headers, header::IF_NONE_MATCH) == ["*"];
    let path = RawPathParams::from_request_parts(parts, &()).await.ok()?;
    let expected = match &tags[..] {
        // Of what lies further down the path, the block or the call says nothing.
        [] if only_creates && parts.uri.path().matches('/').count() == 2 => Expected::Absent,
        [] => return None,
        _ if tags.iter().any(|tag| tag == "*") => Expected::Present,
        _ => Expected::Tagged(tags.iter().map(|tag| tag.trim_end_matches(OF_CSV).to_owned()).collect()),
    };
    let subject = path.iter().find_map(|(name, id)| match name {
        "block" => Some(Subject::Block(id.trim().into())),
        "call" => Some(Subject::Call(id.trim().into())),
        "crane" => Some(Subject::Crane(id.trim().into())),
        "number" => id.parse().ok().map(Subject::Container),
        _ => None,
    })?;
    Some(Precondition { subject, expected })
}
