//! Rename: whole, or refused with a reason.

use lsp_server::{ErrorCode, ResponseError};
use serde_json::Value;

use super::{everywhere, workspace_edit};
use crate::document::Document;
use crate::protocol::{content_modified, refusal};
use crate::session::{Call, Session};
use crate::{words, write_back};

pub(super) fn prepare(session: &mut Session, call: Call) {
    let questions = call.questions_at_cursor();
    session.relay(call, questions, |_, call @ Call { document, .. }, results| {
        let Some(mut result) = results.into_iter().next() else { return Ok(Value::Null) };
        let range = if result.get("range").is_some() { &mut result["range"] } else { &mut result };
        let Some(output) = document.output.read_range(range) else { return Ok(Value::Null) };
        let generated =
            || cannot_rename(refusal(format!("`{}` is generated", &document.output.as_str()[output])));
        *range = call.range_at_cursor(Document::exact, range).ok_or_else(generated)?;
        Ok(result)
    });
}

pub(super) fn rename(session: &mut Session, call: Call) {
    everywhere::relay(session, call, |session, call, results| {
        if !session.view.is_current(&call.document) {
            return Err(content_modified());
        }
        let (Some(offset), false) = (call.offset(), results.is_empty()) else {
            return Err(cannot_rename(refusal("the language server finds no name here that can be renamed")));
        };
        let source = call.document.source.as_str();
        let (old, new) =
            (&source[words::around(source, offset)], call.params["newName"].as_str().unwrap_or_default());
        workspace_edit::translate(session, &call.view, results, |asked| {
            write_back::rename(&call.view, &asked, old, new)
        })
        .map_err(cannot_rename)
    });
}

fn cannot_rename(error: ResponseError) -> ResponseError {
    match error.code == ErrorCode::RequestFailed as i32 {
        true => refusal(format!("cannot rename: {}", error.message)),
        false => error,
    }
}
