//! Gives a change that is sent again with its `Idempotency-Key` the first answer.

use std::sync::Arc;

use axum::body::{Body, to_bytes};
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::App;
use crate::service::input::Text;
use crate::service::keyed::Attempt;
use crate::store::keyed::{Answer, Key};
use crate::terminal::{Code, Failure, Result};

/// Whether a change on this route goes through `answer_once`. An arrival keeps its key with itself, a message is known
/// again by its content, and a new API key's secret must not be stored.
pub fn takes_key(route: &str) -> bool {
    !matches!(route, "" | "/arrivals" | "/arrivals/preview" | "/edi" | "/dcsa/events" | "/keys" | "/keys/{name}")
}

pub fn key_in(headers: &HeaderMap) -> Result<Option<Text>> {
    let key = headers.get("idempotency-key").map(|key| Text::try_from(key.as_bytes().escape_ascii().to_string()));
    key.transpose().map_err(|invalid| Failure::invalid("Idempotency-Key", invalid))
}

pub async fn answer_once(State(app): State<App>, mut request: Request, next: Next) -> Result<Response> {
    let route = request.extensions().get::<MatchedPath>().map_or("", MatchedPath::as_str);
    let key = if request.method().is_safe() || !takes_key(route) { None } else { key_in(request.headers())? };
    let Some(key) = key else { return Ok(next.run(request).await) };
    let key = Key { route: format!("{} {}", request.method(), request.uri().path()), key: key.into() };
    let attempt = Arc::new(Attempt::new(key, request.uri().query().unwrap_or_default()));
    request.extensions_mut().insert(attempt.clone());
    let response = next.run(request).await;
    if !attempt.has_committed() {
        return Ok(app.service.earlier_answer(&attempt).await?.map_or(response, replayed));
    }
    let (head, body) = response.into_parts();
    let body = to_bytes(body, usize::MAX).await.map_err(|error| Code::Internal.because(error))?;
    if head.status.is_success() {
        let media_type = head.headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let media_type = media_type.unwrap_or_default().to_owned();
        app.service
            .keep_answer(&attempt, &Answer { status: head.status.as_u16(), media_type, body: body.to_vec() })
            .await;
    }
    Ok(Response::from_parts(head, Body::from(body)))
}

fn replayed(Answer { status, media_type, body }: Answer) -> Response {
    let status = StatusCode::from_u16(status).unwrap_or(StatusCode::OK);
    if body.is_empty() {
        status.into_response()
    } else {
        (status, [(header::CONTENT_TYPE, media_type)], body).into_response()
    }
}
