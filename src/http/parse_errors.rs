//! What the parsers of paths, queries and bodies find wrong, in words that a person at a form can use.

use axum::extract::path::ErrorKind;
use axum::extract::rejection::PathRejection;

use crate::terminal::{Code, Failure};
use crate::yard::quoted;

/// A parser's message may quote the request.
const LONGEST_DETAIL: usize = 400;

fn cut_short(text: &str) -> String {
    text.chars().take(LONGEST_DETAIL).collect()
}

/// The service's own messages name a remedy, and no parser's does.
fn is_own(message: &str) -> bool {
    message.contains("; ")
}

pub fn of_path(rejection: &PathRejection) -> String {
    let PathRejection::FailedToDeserializePathParams(failed) = rejection else {
        return cut_short(&rejection.body_text());
    };
    match failed.kind() {
        ErrorKind::DeserializeError { message, .. } | ErrorKind::Message(message) if is_own(message) => {
            cut_short(message)
        }
        ErrorKind::DeserializeError { value, .. } => format!("nothing has the id {}; check it", quoted(value)),
        _ => "the address cannot be read; check it".into(),
    }
}

pub fn of_query(text: &str) -> Failure {
    let text = text.strip_prefix("Failed to deserialize query string: ").unwrap_or(text);
    let named = text.split_once(": ").filter(|(name, _)| !name.contains(' '));
    let Some((name, message)) = named else { return of_value(text) };
    let failure = match message {
        "provided string was not `true` or `false`" => {
            Code::InvalidValue.because("it is neither true nor false; give one")
        }
        "invalid float literal" | "cannot parse float from empty string" => {
            Code::InvalidValue.because("it is not a number; give one")
        }
        "invalid digit found in string" | "cannot parse integer from empty string" => {
            Code::InvalidValue.because("it is not a whole number from 0; give one")
        }
        "number too large to fit in target type" => {
            Code::InvalidValue.because("it is too large; give a smaller number")
        }
        _ => of_value(message),
    };
    failure.at(cut_short(name))
}

pub fn of_body(path: &str, error: &serde_json::Error) -> Failure {
    let message = error.to_string();
    let failure = of_value(message.rsplit_once(" at line ").map_or(&message, |(message, _)| message));
    if path == "." { failure } else { failure.at(cut_short(path)) }
}

fn of_value(message: &str) -> Failure {
    if let Some(field) = message.strip_prefix("missing field `").and_then(|rest| rest.strip_suffix('`')) {
        return Failure::invalid(field, format!("{} must be given; add it", fact(field)));
    }
    let detail = mismatch(message).unwrap_or_else(|| match is_own(message) {
        true => message.into(),
        false => format!("{}; correct it", message.replace('`', "")),
    });
    Code::InvalidValue.because(cut_short(&detail))
}

/// What a field holds.
fn fact(field: &str) -> String {
    match field {
        "departs_at" => "the departure".into(),
        "arrived_at" => "the time of arrival".into(),
        "from_bay" => "the first bay".into(),
        "to_bay" => "the last bay".into(),
        "apart_bays" => "the distance in bays".into(),
        "budget_s" => "the idle time".into(),
        _ => format!("the {}", field.trim_end_matches("_kg").trim_end_matches("_ft").replace('_', " ")),
    }
}

/// For serde's `invalid type: string "x", expected u16` and its like.
fn mismatch(message: &str) -> Option<String> {
    let (found, expected) = message.rsplit_once(", expected ")?;
    if let Some(unknown) = found.strip_prefix("unknown variant ") {
        let known = expected.trim_start_matches("one of ").replace('`', "");
        return Some(format!("{} is not known; give one of {known}", quoted(unknown.trim_matches('`'))));
    }
    let found = found.strip_prefix("invalid type: ").or_else(|| found.strip_prefix("invalid value: "))?;
    let shown = match found.split_once(['`', '"']) {
        Some((_, text)) if found.starts_with("string") => quoted(text.strip_suffix('"').unwrap_or(text)),
        Some((_, value)) => value.trim_end_matches('`').into(),
        None => "what is given".into(),
    };
    let wanted = match expected {
        "u8" | "u16" | "u32" | "u64" | "usize" if found.starts_with("integer") && !shown.starts_with('-') => {
            return Some(format!("{shown} is too large; give a smaller number"));
        }
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number from 0",
        "i32" | "i64" => "a whole number",
        "f32" | "f64" => "a number",
        "a boolean" => "true or false",
        "a string" => "text",
        "a sequence" => "a list",
        _ if expected.starts_with("struct ") => "an object",
        _ => expected,
    };
    Some(format!("{shown} is not {wanted}; correct it"))
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;
    use crate::yard::BayNumbers;

    #[derive(Debug, Deserialize)]
    #[expect(dead_code, reason = "it is only parsed")]
    struct Sample {
        weight_kg: u16,
        naming: Option<BayNumbers>,
        ports: Option<Vec<String>>,
    }

    #[test]
    fn a_value_of_the_wrong_kind_is_refused_with_no_word_of_the_parser() {
        let cases = [
            (r#"{"weight_kg": "heavy"}"#, r#""heavy" is not a whole number from 0; correct it"#),
            (r#"{"weight_kg": 1.5}"#, "1.5 is not a whole number from 0; correct it"),
            (r#"{"weight_kg": -1}"#, "-1 is not a whole number from 0; correct it"),
            (r#"{"weight_kg": 70000}"#, "70000 is too large; give a smaller number"),
            (r#"{"weight_kg": 1, "ports": {}}"#, "what is given is not a list; correct it"),
            (r#"{"weight_kg": 1, "naming": "odd"}"#, r#""odd" is not known; give one of plain or odd_even"#),
            ("{}", "the weight must be given; add it"),
        ];
        for (body, expected) in cases {
            let error = serde_json::from_str::<Sample>(body).unwrap_err();

            assert_eq!(of_body(".", &error).detail, expected);
        }
    }
}
