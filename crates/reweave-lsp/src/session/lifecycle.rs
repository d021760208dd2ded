//! How a session starts and ends.

use std::io;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use lsp_server::{Request, RequestId};
use reweave::ColumnUnit;
use serde_json::{Value, json};

use super::{Session, Urgency};
use crate::mounts::{Mount, Mounts};
use crate::protocol::{self, Answer, refusal, take};
use crate::server::Connection;
use crate::{capabilities, uri};

/// How long a server may take to answer `initialize`.
const START_UP: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    New,
    Starting,
    Running,
    ShutDown,
}

pub(crate) struct Ending {
    /// Whether the editor had said `shutdown`.
    pub(crate) was_asked_for: bool,
    /// An error if the server had been lost.
    pub(crate) server: io::Result<()>,
}

impl Session {
    pub(super) fn initialize(&mut self, Request { id, mut params, .. }: Request) {
        self.editor_can = take(&mut params, "capabilities");
        let offered = self.editor_can["general"]["positionEncodings"].as_array().into_iter().flatten();
        let (encoding, unit) =
            offered.filter_map(protocol::encoding).next().unwrap_or(("utf-16", ColumnUnit::Utf16));
        self.view.units.editor = unit;
        let mounts = roots(&params)
            .into_iter()
            .enumerate()
            .map(|(number, root)| self.shadow.mount(root, number, true));
        self.view.mounts = Rc::new(Mounts(mounts.collect()));

        let folders = self.workspace_folders();
        let mut ours = json!({
            "processId": std::process::id(),
            "clientInfo": { "name": "reweave", "version": env!("CARGO_PKG_VERSION") },
            "rootUri": folders[0]["uri"],
            "workspaceFolders": folders,
            "capabilities": capabilities::for_server(&self.editor_can),
        });
        for field in ["initializationOptions", "locale", "trace"] {
            params.get(field).into_iter().for_each(|value| ours[field] = value.clone());
        }
        // Some servers read their configuration before they answer.
        self.scan();
        (self.stage, self.wake_at) = (Stage::Starting, Some(Instant::now() + START_UP));
        if let Err(reason) = self.server.as_ref().map_err(String::clone) {
            self.tell_user(Urgency::Error, &reason);
        }
        self.ask_server(None, "initialize", ours, move |session, answer| session.start(id, encoding, answer));
    }

    fn start(&mut self, id: RequestId, encoding: &str, answer: Answer) {
        match answer {
            Ok(mut result) => self.server_can = take(&mut result, "capabilities"),
            Err(error) => self.lose_server(&format!("failed to start: {}", error.message)),
        }
        (self.stage, self.wake_at) = (Stage::Running, None);
        let unit = protocol::encoding(&self.server_can["positionEncoding"]).unwrap_or_default().1;
        self.view.set_server_unit(unit);
        self.agree_on_diagnostics();
        let capabilities = capabilities::for_editor(
            &self.server_can,
            &self.editor_can,
            encoding,
            self.diagnostics.editor_pulls,
        );
        let info = json!({ "name": "reweave", "version": env!("CARGO_PKG_VERSION") });
        self.answer(id, Ok(json!({ "capabilities": capabilities, "serverInfo": info })));
    }

    pub(super) fn initialized(&mut self) {
        self.tell_server("initialized", json!({}));
        if self.editor_can["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
            let registration = json!({
                "id": "reweave-files",
                "method": "workspace/didChangeWatchedFiles",
                "registerOptions": { "watchers": [{ "globPattern": "**/*" }] },
            });
            self.ask_editor(
                "client/registerCapability",
                json!({ "registrations": [registration] }),
                |_, _| {},
            );
        }
    }

    pub(super) fn workspace_folders(&self) -> Value {
        self.view.mounts.0.iter().map(Mount::as_workspace_folder).collect()
    }

    /// Tells the user, fails what is pending, and goes on without the server.
    pub(super) fn lose_server(&mut self, what_happened: &str) {
        let (Ok(server), false) = (&mut self.server, self.stage == Stage::ShutDown) else { return };
        let status = server.close().map(|status| format!(" ({status})")).unwrap_or_default();
        let reason = format!("{} {what_happened}{status}", server.name);
        // Before `initialize` nothing may be sent, so the user is told then.
        if self.stage != Stage::New {
            self.tell_user(Urgency::Error, &reason);
        }
        self.server = Err(reason.clone());
        self.fail_pending(&reason);
        self.forget_server_diagnostics();
    }

    pub(super) fn fail_pending(&mut self, reason: &str) {
        for (_, pending) in std::mem::take(&mut self.asked_of_server) {
            (pending.then)(self, Err(refusal(reason)));
        }
    }

    /// Some editors kill the process as soon as they have the answer, so all is cleared away first.
    pub(super) fn shut_down(&mut self, id: RequestId) {
        self.stop();
        self.answer(id, Ok(Value::Null));
    }

    pub(super) fn exit(&mut self) -> io::Result<Ending> {
        let ending = self.stop();
        if ending.was_asked_for {
            return Ok(ending);
        }
        ending.server.and(Err(io::Error::other("the editor said `exit` before `shutdown`")))
    }

    pub(super) fn stop(&mut self) -> Ending {
        let was_asked_for = self.stage == Stage::ShutDown;
        self.stage = Stage::ShutDown;
        self.fail_pending("the session is over");
        // A pending `initialize` has just moved the stage.
        (self.stage, self.wake_at) = (Stage::ShutDown, None);
        self.ask_server(None, "shutdown", Value::Null, |_, _| {});
        self.tell_server("exit", Value::Null);
        let outcome = self.server.as_mut().map(Connection::close);
        self.shadow.remove_all();
        Ending { was_asked_for, server: outcome.map(drop).map_err(|reason| io::Error::other(reason.clone())) }
    }
}

fn roots(params: &Value) -> Vec<PathBuf> {
    let path = |uri: &Value| uri::to_path(uri.as_str()?);
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let mut roots: Vec<_> = folders.filter_map(|folder| path(&folder["uri"])).collect();
    if roots.is_empty() {
        roots.extend(path(&params["rootUri"]).or_else(|| params["rootPath"].as_str().map(PathBuf::from)));
    }
    roots
}
