//! The demo writes its requests as JSON, as a client would.

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::terminal::{Code, Result};

pub const ACTOR: &str = "demo";

pub fn request<T: DeserializeOwned>(body: Value) -> Result<T> {
    serde_json::from_value(body).map_err(|error| Code::Internal.because(error))
}
