//! JSON-RPC 2.0, from the text of a message to the text of its response.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::value::RawValue;

use super::parse::{bad, misspelt};
use super::request::Request;
use super::response::Response;
use crate::document::Document;
use crate::error::{Error, ErrorKind, Result};

const PARSE_ERROR: i32 = -32700;
const INVALID_REQUEST: i32 = -32600;
const METHOD_NOT_FOUND: i32 = -32601;
const INVALID_PARAMS: i32 = -32602;
const INTERNAL_ERROR: i32 = -32603;
/// The request was understood, and the document refused it.
const REFUSED: i32 = -32000;

const MEMBERS: [&str; 4] = ["jsonrpc", "id", "method", "params"];

/// Members stay text, so that an id is echoed exactly and no number becomes a float.
type Members<'a> = BTreeMap<String, &'a RawValue>;

/// Answers a JSON-RPC 2.0 message: a [`Request`] or a batch of them. Notifications get no answer.
///
/// ```
/// let mut document = costgraph::Document::new();
/// let answer = costgraph::rpc(&mut document, r#"{"jsonrpc": "2.0", "id": 1, "method": "check"}"#);
/// assert_eq!(answer.unwrap(), r#"{"jsonrpc":"2.0","id":1,"result":{"diagnostics":[]}}"#);
/// ```
pub fn rpc(document: &mut Document, message: &str) -> Option<String> {
    if let Err(limit) = document.origin.limits.check_request(message.len() as u64) {
        return Some(failure(None, INVALID_REQUEST, &limit.into()));
    }
    rpc_with(message, |request| document.handle(request))
}

/// As [`rpc`], for a host that checks or records each request before it is handled. The
/// size of the message is then the host's to [check](crate::Limits::check_request).
pub fn rpc_with(
    message: &str,
    mut handle: impl FnMut(Request) -> Result<Response>,
) -> Option<String> {
    let message: &RawValue = match serde_json::from_str(message.trim_start_matches('\u{feff}')) {
        Ok(message) => message,
        Err(error) => {
            return Some(failure(None, PARSE_ERROR, &bad(format!("this is not JSON: {error}"))));
        }
    };
    let Ok(batch) = serde_json::from_str::<Vec<&RawValue>>(message.get()) else {
        return answer(message, &mut handle);
    };
    if batch.is_empty() {
        return invalid("the batch is empty");
    }
    let answers: Vec<_> = batch.into_iter().filter_map(|call| answer(call, &mut handle)).collect();
    (!answers.is_empty()).then(|| format!("[{}]", answers.join(",")))
}

fn answer(call: &RawValue, handle: &mut impl FnMut(Request) -> Result<Response>) -> Option<String> {
    let Ok(members) = serde_json::from_str::<Members<'_>>(call.get()) else {
        return invalid("a request is an object with a \"method\"");
    };
    let id = members.get("id").copied();
    if id.is_some_and(|id| id.get().starts_with(['{', '[', 't', 'f'])) {
        return invalid("\"id\" must be a string, a number or null");
    }
    let method = match method_of(&members) {
        Ok(method) => method,
        Err(error) => return Some(failure(id, INVALID_REQUEST, &error)),
    };
    let outcome = match Request::parse(&method, members.get("params").map(|it| it.get())) {
        Ok(request) => handle(request).map_err(|error| (REFUSED, error)),
        Err(error) if error.kind() == ErrorKind::NotFound => Err((METHOD_NOT_FOUND, error)),
        Err(error) => Err((INVALID_PARAMS, error)),
    };
    let id = id?;
    Some(match outcome.map(|response| serde_json::to_string(&response)) {
        Ok(Ok(result)) => envelope(Some(id), "result", &result),
        Ok(Err(error)) => failure(Some(id), INTERNAL_ERROR, &Error::refused(error.to_string())),
        Err((code, error)) => failure(Some(id), code, &error),
    })
}

fn method_of(members: &Members<'_>) -> Result<String> {
    if let Some(name) = members.keys().find(|name| !MEMBERS.contains(&name.as_str())) {
        return Err(bad(misspelt("field", name, &MEMBERS)));
    }
    let text = |name| serde_json::from_str::<String>(members.get(name)?.get()).ok();
    if text("jsonrpc").as_deref() != Some("2.0") {
        return Err(bad("a request needs \"jsonrpc\": \"2.0\""));
    }
    text("method").ok_or_else(|| bad("a request needs a \"method\", as a string"))
}

#[derive(Serialize)]
struct Failure<'a> {
    code: i32,
    message: String,
    data: Details<'a>,
}

#[derive(Serialize)]
struct Details<'a> {
    kind: ErrorKind,
    hint: Option<&'a str>,
    column: Option<u64>,
    edit: Option<usize>,
    cycle: &'a [String],
}

fn invalid(cause: &str) -> Option<String> {
    Some(failure(None, INVALID_REQUEST, &bad(cause)))
}

fn failure(id: Option<&RawValue>, code: i32, error: &Error) -> String {
    let (kind, hint, column, edit) = (error.kind(), error.hint(), error.column(), error.edit());
    let data = Details { kind, hint, column, edit, cycle: error.cycle() };
    let failure = Failure { code, message: error.to_string(), data };
    envelope(id, "error", &serde_json::to_string(&failure).unwrap_or_default())
}

fn envelope(id: Option<&RawValue>, member: &str, content: &str) -> String {
    format!(r#"{{"jsonrpc":"2.0","id":{},"{member}":{content}}}"#, id.map_or("null", RawValue::get))
}
