//! Failures as RFC 9457 problem details.

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::import::ColumnOffer;
use crate::terminal::{Code, Failure, Fault};

pub const MEDIA_TYPE: &str = "application/problem+json";

/// Why a request was refused. A refused request changes nothing.
#[derive(Debug, Serialize, ToSchema)]
#[schema(example = json!({"type": "about:blank", "title": "Unprocessable Entity", "status": 422, "code": "invalid_value",
    "detail": "the number of bays is 0; give 1 to 200", "field": "bays"}))]
pub struct Problem {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    code: Code,
    /// The cause and the remedy.
    detail: String,
    /// The field at fault, such as `containers[0].number`.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    /// The route that applies the remedy, or lists what there is.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "GET /blocks")]
    see: Option<&'static str>,
    /// Each bad row of a file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    errors: Vec<Fault>,
    /// The columns of a list that was refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<ColumnOffer>)]
    choices: Option<Box<serde_json::Value>>,
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let Failure { code, detail, field, see, faults, choices } = self;
        let status = StatusCode::from_u16(code.status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let title = status.canonical_reason().unwrap_or_default();
        let problem = Problem {
            r#type: "about:blank",
            title,
            status: status.as_u16(),
            code,
            detail,
            field,
            see,
            errors: faults,
            choices,
        };
        let mut response = (status, [(header::CONTENT_TYPE, MEDIA_TYPE)], Json(problem)).into_response();
        let extra = match status {
            StatusCode::UNAUTHORIZED => Some((header::WWW_AUTHENTICATE, "Bearer")),
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => Some((header::RETRY_AFTER, "1")),
            _ => None,
        };
        response.headers_mut().extend(extra.map(|(name, value)| (name, HeaderValue::from_static(value))));
        response
    }
}

impl Code {
    fn status(self) -> u16 {
        use Code::*;
        match self {
            Unreadable => 400,
            KeyRequired => 401,
            RoleTooLow | ForeignOrigin => 403,
            NotFound => 404,
            MethodNotAllowed => 405,
            NoRoom | AlreadyInYard | SlotImpossible | BoxesInTheWay | CallClosed | NowhereToRelocate | InUse | Held
            | NotInYard | Overtaken | AlreadyDone => 409,
            PreconditionFailed => 412,
            TooLarge => 413,
            InvalidValue | UnknownReference | AmbiguousReference | IdempotencyKeyReused => 422,
            RateLimited => 429,
            Internal => 500,
            DatabaseAway | Overloaded => 503,
        }
    }
}
