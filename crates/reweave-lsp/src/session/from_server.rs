//! What the server says of its own accord. Every request of its gets an answer: some stall without one.

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use super::Session;
use super::lifecycle::Stage;
use crate::protocol::{error, objects, take};
use crate::{features, uri};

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

    fn on_server_notification(&mut self, Notification { method, params }: Notification) {
        match &*method {
            _ if self.stage == Stage::New => {}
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
                if self.editor_can["workspace"]["configuration"] != true {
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
                match features::carry_fix(self, &self.view.snapshot(), take(&mut params, "edit")) {
                    Ok(edit) => {
                        self.ask_editor(&method, json!({ "label": params["label"], "edit": edit }), reply)
                    }
                    Err(refused) => {
                        reply(self, Ok(json!({ "applied": false, "failureReason": refused.message })))
                    }
                }
            }
            "window/workDoneProgress/create"
            | "window/showMessageRequest"
            | "workspace/inlayHint/refresh"
            | "workspace/semanticTokens/refresh" => self.ask_editor(&method, params, reply),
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
