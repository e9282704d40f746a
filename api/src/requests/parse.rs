//! Reads a request from JSON, and says what is wrong with one that cannot be read.

use costgraph_formats::json::{self, in_plain_words, quote_numbers};
use costgraph_model::{Edit, nearest};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde::de::value::SeqDeserializer;
use serde_json::{Map, Value};

use super::request::Request;
use crate::error::{Error, ErrorKind, Result};

/// No request or edit has more fields. Trying each of a million would never end.
const MOST_FIELDS: usize = 64;

impl Request {
    /// Reads a method and the JSON text of its params, which may be absent. A number reaches a
    /// decimal by its digits.
    ///
    /// # Errors
    /// [`ErrorKind::NotFound`] for an unknown method, and [`ErrorKind::BadRequest`] for params
    /// that do not fit it. A misspelt name is given with the nearest that exists.
    pub fn parse(method: &str, params: Option<&str>) -> Result<Self> {
        // As a pair, the method is known to come first, and serde needs no second, buffering reader.
        let read = |params: &Map<_, _>| {
            let pair = [Value::from(method), Value::from(params.clone())];
            Self::deserialize(SeqDeserializer::new(pair.iter()))
        };
        if let Err(error) = read(&Map::new())
            && let Some(cause) = unknown_name(&error.to_string(), "choice", "method")
        {
            return Err(Error::new(ErrorKind::NotFound, cause));
        }
        let params = match serde_json::from_str(quote_numbers(params.unwrap_or("{}")).as_str()) {
            Ok(Value::Object(params)) => params,
            Ok(Value::Null) => Map::new(),
            Ok(Value::Array(values)) if values.is_empty() => Map::new(),
            Ok(_) => return Err(bad("params must be an object, with each one named")),
            Err(error) => return Err(bad(format!("the params cannot be read: {error}"))),
        };
        read(&params).map_err(|error| {
            let edits = params.get("edits").and_then(Value::as_array);
            let mut faults = edits.into_iter().flatten().enumerate().filter_map(|(index, edit)| {
                Some(
                    bad(fault_of_edit(edit)?)
                        .within(format_args!("edit {}", index + 1))
                        .in_edit(index),
                )
            });
            faults.next().unwrap_or_else(|| bad(explain(&error, &params, read)))
        })
    }

    /// Whether it can change the document or its history, so that a journal must record it.
    /// `save` does not: it changes a file.
    pub fn is_step(&self) -> bool {
        matches!(
            self,
            Self::Edit { .. }
                | Self::Undo { .. }
                | Self::Redo { .. }
                | Self::Begin {}
                | Self::Commit {}
                | Self::RollBack { .. }
                | Self::GenerateBill {}
        )
    }
}

pub(super) fn bad(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::BadRequest, cause)
}

fn fault_of_edit(edit: &Value) -> Option<String> {
    let Some(fields) = edit.as_object() else {
        return Some(format!("an edit is an object with an \"op\", and {edit} is not"));
    };
    let error = Edit::deserialize(edit).err()?;
    Some(explain(&error, fields, |fields| Edit::deserialize(fields)))
}

/// Serde's message, with the field that it is about and a suggestion for a misspelt name.
pub(super) fn explain<T: DeserializeOwned>(
    error: &serde_json::Error,
    fields: &Map<String, Value>,
    read: impl Fn(&Map<String, Value>) -> serde_json::Result<T>,
) -> String {
    let message = error.to_string();
    if let Some(cause) = unknown_name(&message, "field", "field") {
        return cause;
    }
    if message.starts_with("missing field") {
        return message.replace('`', "\"");
    }
    // Serde does not say where in a tagged object it failed: the culprit is the field without
    // which the error is another.
    let is_culprit = |name: &&String| {
        let mut rest = fields.clone();
        rest.remove(*name);
        read(&rest).err().is_none_or(|other| other.to_string() != message)
    };
    let culprit = fields.keys().filter(|name| *name != "op").take(MOST_FIELDS).find(is_culprit);
    let culprit = culprit.map(String::as_str).or(fields.contains_key("op").then_some("op"));
    match (unknown_name(&message, "choice", culprit.unwrap_or("choice")), culprit) {
        (Some(cause), _) => cause,
        (None, Some(field)) => format!("in {field:?}: {}", in_plain_words(&message)),
        (None, None) => message,
    }
}

/// Rewords serde's "unknown field `x`, expected one of `a`, `b`".
fn unknown_name(message: &str, kind: &str, noun: &str) -> Option<String> {
    let (_, name, known) = json::unknown_name(message).filter(|found| found.0 == kind)?;
    Some(misspelt(noun, name, &known))
}

pub(super) fn misspelt(noun: &str, name: &str, known: &[&str]) -> String {
    match nearest(name, known.iter().copied()) {
        Some(nearest) => format!("there is no {noun} {name:?}; did you mean {nearest:?}?"),
        None if known.is_empty() => format!("there is no {noun} {name:?}; none is taken here"),
        None => format!("there is no {noun} {name:?}; there are {}", known.join(", ")),
    }
}
