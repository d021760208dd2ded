//! What the server says of its own accord. Every request of its gets an answer: some stall without one.

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use super::Session;
use super::lifecycle::Stage;
use crate::message::Malformed;
use crate::protocol::{error, objects, refusal, take};
use crate::{capabilities, features, transport, uri};

impl Session {
    pub(super) fn on_server(&mut self, message: Message) {
        self.transpile_drafts();
        match message {
            _ if self.stage == Stage::ShutDown || !self.has_server() => {}
            Message::Request(request) => self.on_server_request(request),
            Message::Notification(notification) => self.on_server_notification(notification),
            Message::Response(response) => {
                if let Some(pending) = self.asked_of_server.remove(&response.id) {
                    (pending.then)(self, response.response_result);
                }
                if self.wake_at.is_none() && self.is_shadow_behind() && !self.is_editor_waiting() {
                    self.wake_after_pause();
                }
            }
        }
    }

    pub(super) fn on_malformed_from_server(&mut self, malformed: &Malformed) {
        let reason = format!("the language server sent a malformed message: {}", malformed.reason);
        eprintln!("reweave: {reason}");
        if !malformed.may_be_an_answer {
            if let (Ok(server), false) = (&self.server, malformed.id.is_null()) {
                server.send(transport::frame_json(&malformed.complaint()));
            }
        } else if let Some(id) = malformed.request_id() {
            self.on_server(Response { id, response_result: Err(refusal(reason)) }.into());
        } else {
            // Any of them may be the one that will now never be answered.
            self.fail_pending(&reason);
        }
    }

    /// Until it has the answer to `initialize`, an editor takes only messages for the user.
    fn editor_takes(&self, method: &str) -> bool {
        match self.stage {
            Stage::Running => capabilities::editor_takes(&self.editor_can, method),
            Stage::Starting => method.starts_with("window/") && method.contains("Message"),
            Stage::New | Stage::ShutDown => false,
        }
    }

    fn on_server_notification(&mut self, Notification { method, params }: Notification) {
        match &*method {
            _ if !self.editor_takes(&method) => {}
            "textDocument/publishDiagnostics" => self.on_pushed_diagnostics(params),
            "window/showMessage" | "window/logMessage" | "$/progress" | "$/logTrace" => {
                self.tell_editor(&method, params)
            }
            _ => {}
        }
    }

    fn on_server_request(&mut self, Request { id, method, mut params }: Request) {
        let reply = move |session: &mut Self, response_result| {
            session.send_to_server(Response { id, response_result })
        };
        match &*method {
            "workspace/configuration" => {
                let items: Vec<_> =
                    objects(take(&mut params, "items")).map(|item| self.rescoped(item)).collect();
                let defaults = Value::from(vec![Value::Null; items.len()]);
                if !self.editor_takes(&method) {
                    return reply(self, Ok(defaults));
                }
                self.ask_editor(&method, json!({ "items": items }), |session, answer| {
                    reply(session, answer.or(Ok(defaults)))
                });
            }
            "workspace/workspaceFolders" => reply(self, Ok(self.workspace_folders())),
            // The server hears of every change to the shadow, and was offered nothing else to register.
            "client/registerCapability" | "client/unregisterCapability" => reply(self, Ok(Value::Null)),
            "workspace/diagnostic/refresh" => {
                self.wake_after_pause();
                reply(self, Ok(Value::Null));
            }
            "workspace/applyEdit" => {
                let edit = match self.editor_takes(&method) {
                    true => features::carry_fix(self, &self.view.snapshot(), take(&mut params, "edit")),
                    false => Err(refusal("the editor does not apply edits")),
                };
                match edit {
                    Ok(edit) => {
                        let mut ours = json!({ "edit": edit });
                        params["label"].as_str().into_iter().for_each(|label| ours["label"] = label.into());
                        self.ask_editor(&method, ours, reply)
                    }
                    Err(refused) => {
                        reply(self, Ok(json!({ "applied": false, "failureReason": refused.message })))
                    }
                }
            }
            "window/workDoneProgress/create"
            | "window/showMessageRequest"
            | "workspace/inlayHint/refresh"
            | "workspace/semanticTokens/refresh" => match self.editor_takes(&method) {
                true => self.ask_editor(&method, params, reply),
                false => reply(self, Ok(Value::Null)),
            },
            _ => reply(self, Err(error(ErrorCode::MethodNotFound, format!("`{method}` is not relayed")))),
        }
    }

    fn rescoped(&self, mut item: Value) -> Value {
        if let Some(real) =
            item["scopeUri"].as_str().and_then(uri::to_path).and_then(|it| self.view.mounts.to_real(&it))
        {
            item["scopeUri"] = uri::from_path(&real).into();
        }
        item
    }
}
