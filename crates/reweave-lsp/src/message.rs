//! Reads the body of a message. Whatever is wrong with it, no request may be left without an answer.

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response, ResponseError};
use serde_json::{Value, json};

use crate::protocol::{error, take};

/// A body that is no message.
pub(crate) struct Malformed {
    /// Null if it has none, or none can be read.
    pub(crate) id: Value,
    code: ErrorCode,
    pub(crate) reason: String,
    /// Whether it names no method, and so may have been meant as an answer.
    pub(crate) may_be_an_answer: bool,
}

impl Malformed {
    /// What JSON-RPC has the reader say to it.
    pub(crate) fn complaint(&self) -> Value {
        json!({ "jsonrpc": "2.0", "id": self.id, "error": self.error() })
    }

    pub(crate) fn error(&self) -> ResponseError {
        error(self.code, &self.reason)
    }

    pub(crate) fn request_id(&self) -> Option<RequestId> {
        serde_json::from_value(self.id.clone()).ok()
    }
}

pub(crate) fn read(body: &[u8]) -> Result<Message, Malformed> {
    let mut message = parse(body).map_err(|cause| {
        let text = String::from_utf8_lossy(body);
        Malformed {
            id: Value::Null,
            code: ErrorCode::ParseError,
            reason: format!("the message is not JSON: {cause}"),
            may_be_an_answer: !text.split("\"method\"").skip(1).any(|it| it.trim_start().starts_with(':')),
        }
    })?;
    let has_result = message.get("result").is_some();
    let [id, method, params, result, failure] =
        ["id", "method", "params", "result", "error"].map(|field| take(&mut message, field));
    let may_be_an_answer = method.is_null();
    let invalid = |why: &str| Malformed {
        id: if id.is_number() || id.is_string() { id.clone() } else { Value::Null },
        code: ErrorCode::InvalidRequest,
        reason: why.to_owned(),
        may_be_an_answer,
    };
    let request_id =
        || serde_json::from_value(id.clone()).map_err(|_| invalid("`id` is no string or 32-bit integer"));
    match method {
        Value::String(method) if id.is_null() => Ok(Notification { method, params }.into()),
        Value::String(method) => Ok(Request { id: request_id()?, method, params }.into()),
        Value::Null if has_result || !failure.is_null() => {
            let failure: Option<_> =
                serde_json::from_value(failure).map_err(|_| invalid("`error` lacks a code or a message"))?;
            Ok(Response { id: request_id()?, response_result: failure.map_or(Ok(result), Err) }.into())
        }
        Value::Null => Err(invalid("the message has no `method`, `result` or `error`")),
        _ => Err(invalid("`method` is not a string")),
    }
}

/// Losing a change would put the two sides' texts out of step, so what is not Unicode is replaced.
fn parse(body: &[u8]) -> serde_json::Result<Value> {
    serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body))))
}

fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (len, replacement) = match unit(rest) {
            Some(0xD800..0xDC00) if matches!(unit(&rest[6..]), Some(0xDC00..0xE000)) => (12, None),
            Some(0xD800..0xE000) => (6, Some("\u{FFFD}")),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, None),
        };
        mended.push_str(replacement.unwrap_or(&rest[..len]));
        rest = &rest[len..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let mended = without_lone_surrogates(r"\ud83d\ude00 \ud83d \ude00 \\ud83d \n");
        assert_eq!(mended, "\\ud83d\\ude00 \u{FFFD} \u{FFFD} \\\\ud83d \\n");
    }
}
