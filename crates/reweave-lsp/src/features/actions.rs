//! Code actions: the server's quick fixes, and the proxy's own.

use serde_json::{Value, json};

use super::{convert, preview, workspace_edit};
use crate::capabilities::{fit_diagnostic, is_on, takes_code_actions};
use crate::protocol::{Answer, content_modified, distinct, objects, take};
use crate::session::{Call, Session};
use crate::view::Snapshot;
use crate::write_back;

pub(super) fn code_actions(session: &mut Session, call: Call) {
    let document = call.document.clone();
    let Some(selection) = document.source.read_range(&call.params["range"]) else {
        return session.answer(call.id, Ok(Value::Null));
    };
    let can_fix =
        session.has_server() && is_on(&session.server_can["codeActionProvider"]) && !document.is_broken();
    let question = document.cover(selection).filter(|_| can_fix && wants(&call, "quickfix")).map(|range| {
        // Servers keep their fixes in their diagnostics, so they get those back as they sent them.
        let context = json!({ "diagnostics": session.diagnostics.originals(&document, selection), "only": ["quickfix"] });
        call.question([("range", document.output.range(range)), ("context", context)])
    });
    session.relay(call, question.into_iter().collect(), move |session, call, results| {
        if !session.view.is_current(&call.document) {
            return Err(content_modified());
        }
        let fixes =
            results.into_iter().flat_map(objects).filter_map(|action| quick_fix(session, call, action));
        let mut actions = distinct(fixes);
        if wants(call, convert::KIND) {
            actions.extend(convert::actions(session, call, selection));
        }
        if wants(call, preview::KIND) {
            actions.extend(preview::action(call));
        }
        if !takes_code_actions(&session.editor_can) {
            let commands = actions.iter_mut().filter(|action| action["edit"].is_null());
            actions = commands.map(|action| take(action, "command")).collect();
        }
        Ok(actions.into())
    });
}

fn wants(call: &Call, kind: &str) -> bool {
    let covers =
        |wanted: &str| kind.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    let only = call.params["context"]["only"].as_array();
    only.is_none_or(|only| only.iter().filter_map(Value::as_str).any(covers))
}

/// A command is opaque and may do anything to the shadow, so only fixes that are nothing but edits pass.
fn quick_fix(session: &Session, call: &Call, mut action: Value) -> Option<Value> {
    let edit = take(&mut action, "edit");
    let is_fix = action["kind"].as_str().is_none_or(|kind| kind.starts_with("quickfix"));
    if !is_fix || edit.is_null() || !action["command"].is_null() {
        return None;
    }
    take(&mut action, "data");
    let diagnostics =
        super::findings::translate_all(&call.view, &call.document, take(&mut action, "diagnostics"));
    action["diagnostics"] =
        diagnostics.into_iter().map(|it| fit_diagnostic(&session.editor_can, it)).collect();
    if session.editor_can["textDocument"]["codeAction"]["isPreferredSupport"] != true {
        take(&mut action, "isPreferred");
    }
    match carry_fix(session, &call.view, edit) {
        Ok(edit) => action["edit"] = edit,
        Err(_) if session.editor_can["textDocument"]["codeAction"]["disabledSupport"] != true => return None,
        Err(refused) => action["disabled"] = json!({ "reason": refused.message }),
    }
    Some(action)
}

pub(crate) fn carry_fix(session: &Session, view: &Snapshot, edit: Value) -> Answer {
    workspace_edit::translate(session, view, vec![edit], |asked| write_back::fix(view, asked))
}
