//! Says so where a body could not be read because it is compressed, or wrapped in a form.

use axum::extract::Request;
use axum::http::{HeaderMap, HeaderName, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;

use crate::terminal::{Code, Failure, Result};

/// How a gzip file begins, whatever the headers say.
pub const GZIP: &[u8] = &[0x1f, 0x8b];

pub fn compressed() -> Failure {
    Code::Unreadable.because("the body is compressed, as with gzip; unpack it, and send it with no Content-Encoding")
}

fn multipart() -> Failure {
    Code::Unreadable.because(
        "the body is a multipart form; send the file itself as the body, as with curl --data-binary @FILE and not -F",
    )
}

fn value(headers: &HeaderMap, name: HeaderName) -> Option<String> {
    Some(headers.get(name)?.to_str().ok()?.trim().to_ascii_lowercase())
}

/// A body is read under any content type, so the wrapping is blamed only if that fails.
pub async fn explain(request: Request, next: Next) -> Result<Response> {
    let is_compressed = value(request.headers(), header::CONTENT_ENCODING)
        .is_some_and(|coding| ["gzip", "deflate", "br", "zstd", "compress"].iter().any(|known| coding.contains(known)));
    let is_multipart =
        value(request.headers(), header::CONTENT_TYPE).is_some_and(|media_type| media_type.starts_with("multipart/"));
    let response = next.run(request).await;
    match response.status() {
        StatusCode::BAD_REQUEST | StatusCode::UNPROCESSABLE_ENTITY if is_compressed => Err(compressed()),
        StatusCode::BAD_REQUEST | StatusCode::UNPROCESSABLE_ENTITY if is_multipart => Err(multipart()),
        _ => Ok(response),
    }
}
