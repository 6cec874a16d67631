//! Reads paths, queries and bodies, and says what is wrong with them.

use std::collections::BTreeSet;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{self, FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::http::{Method, header};
use futures_util::StreamExt;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use utoipa::openapi::RefOr;
use utoipa::openapi::schema::{KnownFormat, ObjectBuilder, Schema, SchemaFormat, Type};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use super::unknown::{Unknown, refuse_dry_run};
use super::{parse_errors, wrapped};
use crate::service::files::Hints;
use crate::service::keyed::Attempt;
use crate::terminal::{Code, Failure, Result};

const MIB: usize = 1 << 20;
/// Requests go five deep. Deeper ones only cost stack.
const DEEPEST: usize = 32;
/// Bounds the memory that the names of a body's unknown fields take.
const MOST_IGNORED: usize = 1_000;

/// The parameters of a path.
pub struct Path<T>(pub T);

impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for Path<T> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        // Only a PUT can name what does not exist yet.
        let code = if parts.method == Method::PUT { Code::InvalidValue } else { Code::NotFound };
        let path = extract::Path::from_request_parts(parts, state).await;
        path.map(|path| Self(path.0)).map_err(|rejection| code.because(parse_errors::of_path(&rejection)))
    }
}

pub struct Query<T>(pub T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequestParts<S> for Query<T> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        extract::Query::try_from_uri(&parts.uri)
            .map(|query| Self(query.0))
            .map_err(|rejection| parse_errors::of_query(&rejection.body_text()))
    }
}

/// Stands for the parameter that `Hints` reads apart, since it may be repeated.
#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[expect(dead_code, reason = "it is only for the OpenAPI document")]
pub struct Columns {
    /// For a list: what a column holds, as `Header=field`. Repeat it for each. The field `ignore` leaves the column
    /// out, and `auto` leaves it to the reader. Once the list is taken, the choice holds for files with its headers.
    #[param(example = json!(["Ziel=port"]))]
    column: Option<Vec<String>>,
}

impl<S: Send + Sync> FromRequestParts<S> for Hints {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let Query(hints) = Query::<Hints>::from_request_parts(parts, state).await?;
        let Query(pairs) = Query::<Vec<(String, String)>>::from_request_parts(parts, state).await?;
        let chosen = pairs.iter().filter(|(name, value)| name == "column" && !value.trim().is_empty());
        let columns = chosen.map(|(_, value)| value.parse().map_err(|invalid| Failure::invalid("column", invalid)));
        Ok(Hints { columns: columns.collect::<Result<_>>()?, ..hints })
    }
}

#[derive(Debug, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct DryRun {
    /// Only say what would change.
    #[serde(default)]
    pub dry_run: bool,
}

/// Stands for a raw body in the OpenAPI document.
pub enum File {}

impl PartialSchema for File {
    fn schema() -> RefOr<Schema> {
        let bytes =
            ObjectBuilder::new().schema_type(Type::String).format(Some(SchemaFormat::KnownFormat(KnownFormat::Binary)));
        bytes.description(Some("A file as it is, of up to 16 MiB. Its format is told from its content.")).into()
    }
}

impl ToSchema for File {}

/// A body of at most `MEBIBYTES`, whatever its content type.
pub struct Raw<const MEBIBYTES: usize> {
    pub bytes: Bytes,
    pub unknown: Unknown,
}

/// For one block, one arrival or one correction.
pub type Small = Raw<1>;
/// For lists and files.
pub type Large = Raw<16>;

impl<const MEBIBYTES: usize, S: Send + Sync> FromRequest<S> for Raw<MEBIBYTES> {
    type Rejection = Failure;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        /// A client that is still sending cannot read the refusal, so this much more is read and dropped.
        const DRAINED: usize = 64 * MIB;
        let too_large = || Code::TooLarge.because(format!("the body is over {MEBIBYTES} MiB; send it in parts"));
        let declared =
            request.headers().get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
        if declared.is_some_and(|length: usize| length > DRAINED) {
            return Err(too_large());
        }
        let unknown = request.extensions().get().cloned().unwrap_or_default();
        let attempt = request.extensions().get::<Arc<Attempt>>().cloned();
        let (mut chunks, mut body, mut length) = (request.into_body().into_data_stream(), Vec::new(), 0);
        while length <= DRAINED
            && let Some(chunk) = chunks.next().await
        {
            let chunk = chunk.map_err(|_| Code::Unreadable.because("the body broke off; send it again"))?;
            length += chunk.len();
            body.extend_from_slice(if length <= MEBIBYTES * MIB { &chunk } else { &[] });
        }
        if body.starts_with(wrapped::GZIP) {
            return Err(wrapped::compressed());
        }
        if length > MEBIBYTES * MIB {
            return Err(too_large());
        }
        if let Some(attempt) = attempt {
            attempt.note_body(&body);
        }
        Ok(Self { bytes: body.into(), unknown })
    }
}

impl<const MEBIBYTES: usize> Raw<MEBIBYTES> {
    fn text(&self) -> &[u8] {
        self.bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.bytes)
    }

    /// Whether it is meant as JSON, sound or not. No list fits on one line, since it has a header.
    pub fn is_json(&self) -> bool {
        let text = self.text().trim_ascii();
        let is_one_line = || text.is_ascii() && !text.iter().any(u8::is_ascii_control);
        crate::import::is_json(text) || (text.first().is_none_or(|first| b"{[".contains(first)) && is_one_line())
    }

    /// Also gives the paths of the fields that `T` does not have.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<(T, BTreeSet<String>)> {
        check_shape(self.text())?;
        let (text, mut ignored) = (without_blanks(self.text())?, BTreeSet::new());
        let mut note = |path: serde_ignored::Path| {
            let is_wanted = |path: &String| ignored.len() < MOST_IGNORED || refuse_dry_run(path, true).is_err();
            if let Some(path) = field_path(&path).filter(is_wanted) {
                ignored.insert(path);
            }
        };
        let mut reader = serde_json::Deserializer::from_slice(&text);
        let read = serde_path_to_error::deserialize(serde_ignored::Deserializer::new(&mut reader, &mut note));
        Ok((read.map_err(|error| parse_errors::of_body(&error.path().to_string(), error.inner()))?, ignored))
    }

    pub fn json<T: DeserializeOwned>(&self) -> Result<T> {
        self.json_beside(&[])
    }

    /// The `others` are fields that get no warning: those read apart, or those of an answer that may be sent back.
    pub fn json_beside<T: DeserializeOwned>(&self, others: &[&str]) -> Result<T> {
        let (value, ignored) = self.parse()?;
        self.refuse_dry_run(&ignored)?;
        ignored
            .iter()
            .filter(|path| !others.contains(&path.as_str()))
            .for_each(|path| self.unknown.note("field", path));
        Ok(value)
    }

    /// For a body that another reader takes, whatever its fields.
    pub fn check_for_dry_run(&self) -> Result<()> {
        self.parse::<NoFields>().map_or(Ok(()), |(_, ignored)| self.refuse_dry_run(&ignored))
    }

    fn refuse_dry_run(&self, ignored: &BTreeSet<String>) -> Result<()> {
        let is_on = ignored.contains("dry_run") && !self.parse::<DryRun>().is_ok_and(|(flag, _)| !flag.dry_run);
        ignored.iter().filter(|path| !path.contains('.')).try_for_each(|name| refuse_dry_run(name, is_on))
    }

    /// Takes an empty body as `{}`.
    pub fn json_or_default<T: DeserializeOwned + Default>(&self) -> Result<T> {
        if self.text().trim_ascii().is_empty() { Ok(T::default()) } else { self.json() }
    }
}

#[derive(Deserialize)]
struct NoFields {}

/// For a route that takes no body. One that is sent all the same is not passed over in silence.
pub struct NoBody;

impl<S: Send + Sync> FromRequest<S> for NoBody {
    type Rejection = Failure;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        let body = Small::from_request(request, state).await?;
        if body.parse::<NoFields>().is_ok() {
            body.json::<NoFields>()?;
        } else if !matches!(body.text().trim_ascii(), b"" | b"null") {
            body.unknown.note("part", "body");
        }
        Ok(Self)
    }
}

/// As in `containers[].seal`. `None` for a member that `without_blanks` has hidden.
fn field_path(path: &serde_ignored::Path) -> Option<String> {
    use serde_ignored::Path::{self as At, Map, NewtypeStruct, NewtypeVariant, Root, Seq};
    match path {
        Root => Some(String::new()),
        Seq { parent, .. } => Some(field_path(parent)? + "[]"),
        Map { key, .. } if key.trim().is_empty() => None,
        Map { parent, key } => Some(format!("{}.{key}", field_path(parent)?).trim_start_matches('.').to_owned()),
        At::Some { parent } | NewtypeStruct { parent } | NewtypeVariant { parent } => field_path(parent),
    }
}

/// Refuses what is not one JSON object.
fn check_shape(text: &[u8]) -> Result<()> {
    if text.trim_ascii().is_empty() {
        return Err(Code::Unreadable.because("the body is empty; see /docs for what to send"));
    }
    let unreadable = |error| Code::Unreadable.because(format!("the body is not JSON ({error}); send one JSON object"));
    serde_json::from_slice::<serde::de::IgnoredAny>(text).map_err(unreadable)?;

    if !text.trim_ascii_start().starts_with(b"{") {
        return Err(Code::InvalidValue.because("the body is JSON but not an object; see /docs for its shape"));
    }
    Ok(())
}

/// Hides each member that is `null` or blank, which clients send for what they do not know, by blanking its name.
/// The text must be JSON.
fn without_blanks(text: &[u8]) -> Result<Vec<u8>> {
    let (mut kept, mut opened, mut escaped, mut depth) = (text.to_vec(), None, false, 0);
    for (at, &byte) in text.iter().enumerate() {
        match (byte, opened) {
            _ if escaped => escaped = false,
            (b'\\', _) => escaped = true,
            (b'"', None) => opened = Some(at + 1),
            (b'"', Some(start)) => {
                let value = text[at + 1..].trim_ascii_start().strip_prefix(b":").map(<[u8]>::trim_ascii_start);
                if value.is_some_and(is_blank) {
                    kept[start..at].fill(b' ');
                }
                opened = None;
            }
            (b'{' | b'[', None) if depth == DEEPEST => {
                return Err(Code::Unreadable
                    .because(format!("the body is nested over {DEEPEST} deep; see /docs for its shape")));
            }
            (b'{' | b'[', None) => depth += 1,
            (b'}' | b']', None) => depth -= 1,
            _ => {}
        }
    }
    Ok(kept)
}

/// Of the JSON value with which `text` begins.
fn is_blank(text: &[u8]) -> bool {
    let read = || Option::<String>::deserialize(&mut serde_json::Deserializer::from_slice(text));
    matches!(text, [b'n' | b'"', ..]) && read().is_ok_and(|value| value.is_none_or(|value| value.trim().is_empty()))
}
