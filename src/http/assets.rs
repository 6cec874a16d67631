//! The dashboard's files, which are built into the binary.

use axum::Router;
use axum::extract::Path;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use rust_embed::Embed;

use super::App;
use crate::terminal::{Code, Result};

/// Pages load only the service's own files, and no inline script or style.
pub const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

#[derive(Embed)]
#[folder = "web/"]
struct Web;

fn file(path: &str) -> Result<Response> {
    let file = Web::get(path).ok_or_else(|| Code::NotFound.because("there is no such file; reload the dashboard"))?;
    let kind = file.metadata.mimetype();
    let kind = if kind.starts_with("text/") { format!("{kind}; charset=utf-8") } else { kind.to_owned() };
    Ok(([(header::CONTENT_TYPE, kind)], file.data).into_response())
}

pub fn routes() -> Router<App> {
    Router::new()
        .route("/", get(async || file("index.html")))
        .route("/web/{*path}", get(async |Path(path): Path<String>| file(&path)))
}
