//! Runs each request in a task of its own, with a deadline, a log line and a measurement.

use std::time::{Duration, Instant};

use axum::extract::{MatchedPath, Request};
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tracing::Instrument;

use crate::service::deadline::GATE_DEADLINE;
use crate::terminal::{Code, Failure};

/// What gates and cranes send. Their messages come as files, so there each transaction has the deadline instead.
const OF_THE_GATE: [&str; 5] = ["/arrivals", "/discharges", "/pickups", "/containers", "/jobs"];
/// For other changes, of which the longest is a large file.
const PATIENT: Duration = Duration::from_secs(600);

/// The task outlives a client that hangs up, so a transaction is never cut short by it, and a panic ends only the task.
pub async fn supervise(request: Request, next: Next) -> Response {
    let (method, started) = (request.method().clone(), Instant::now());
    let route = request.extensions().get::<MatchedPath>().map_or("unmatched", MatchedPath::as_str).to_owned();
    let id = request.headers().get("x-request-id").and_then(|id| id.to_str().ok()).unwrap_or_default();
    // The client may choose the id, so it is cut short and logged escaped.
    let span = tracing::info_span!("request", id = &id[..id.len().min(64)], route);
    let is_read = method == Method::GET || method == Method::HEAD;
    // A report minds its own time.
    let is_prompt = (is_read && !route.contains("/report")) || OF_THE_GATE.iter().any(|start| route.starts_with(start));
    let limit = if is_prompt { GATE_DEADLINE } else { PATIENT };
    let work = async move { tokio::time::timeout(limit, next.run(request)).await };
    let response = match tokio::spawn(work.instrument(span.clone())).await {
        Ok(Ok(response)) => response,
        Ok(Err(_)) => Failure::timed_out().into_response(),
        Err(_) => Code::Internal.because("the service met a fault of its own; its log says where").into_response(),
    };
    let (status, elapsed) = (response.status(), started.elapsed());
    // A client may make up methods, and each would be a new series.
    let method =
        if status == StatusCode::METHOD_NOT_ALLOWED || route == "unmatched" { "other" } else { method.as_str() };
    span.in_scope(|| match is_read && status.as_u16() < 400 {
        true => tracing::debug!(method, status = status.as_u16(), ms = elapsed.as_millis() as u64, "answered"),
        false => tracing::info!(method, status = status.as_u16(), ms = elapsed.as_millis() as u64, "answered"),
    });
    let labels = [("method", method.to_owned()), ("route", route), ("status", status.as_str().to_owned())];
    metrics::histogram!("stackplan_request_seconds", &labels).record(elapsed);
    response
}
