//! One editor and one server. All state is here, on one thread, and nothing waits for an answer.

mod files;
mod from_server;
mod includes;
mod lifecycle;
mod relay;
mod sync;

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use self::includes::Includes;
pub(crate) use self::lifecycle::Ending;
use self::lifecycle::Stage;
pub(crate) use self::relay::Call;
use self::relay::Pending;
use self::sync::Draft;
use crate::features::{self, Completions, Diagnostics};
use crate::language::Language;
use crate::message::Malformed;
use crate::protocol::{Answer, error};
use crate::scan::{SHADOW_PREFIX, Scan};
use crate::server::Connection;
use crate::shadow::Shadow;
use crate::transport::{self, Event};
use crate::view::View;

/// The pause in typing after which the shadow is written and diagnostics are pulled.
const PAUSE: Duration = Duration::from_millis(120);

pub(crate) struct Session {
    pub(crate) view: View,
    pub(crate) editor_can: Value,
    pub(crate) server_can: Value,
    pub(crate) diagnostics: Diagnostics,
    pub(crate) completions: Completions,
    /// Or why there is none. It comes before the shadow, so that it ends before its files go.
    server: Result<Connection, String>,
    pub(crate) shadow: Shadow,
    /// What the project held when it was last looked at.
    mirrored: Scan,
    includes: Includes,
    stage: Stage,
    /// Frames for the editor.
    outbox: Vec<u8>,
    asked_of_server: HashMap<RequestId, Pending>,
    asked_of_editor: HashMap<RequestId, Pending>,
    /// The last number given to a request or a version.
    counter: i32,
    /// Texts that have been edited and not yet transpiled, by the server's path.
    drafts: HashMap<PathBuf, Draft>,
    /// Open files whose output on disk is behind.
    unwritten: Vec<PathBuf>,
    needs_scan: bool,
    /// When to do what waits for a pause.
    wake_at: Option<Instant>,
}

impl Session {
    pub(crate) fn new(language: Language, server: Result<Connection, String>) -> io::Result<Self> {
        Ok(Self {
            view: View::new(language),
            editor_can: Value::Null,
            server_can: Value::Null,
            diagnostics: Diagnostics::default(),
            completions: Completions::default(),
            server,
            shadow: Shadow::new(SHADOW_PREFIX)?,
            mirrored: Scan::default(),
            includes: Includes::default(),
            stage: Stage::New,
            outbox: Vec::new(),
            asked_of_server: HashMap::new(),
            asked_of_editor: HashMap::new(),
            counter: 0,
            drafts: HashMap::new(),
            unwritten: Vec::new(),
            needs_scan: false,
            wake_at: None,
        })
    }

    pub(crate) fn run(mut self, events: &Receiver<Event>, mut editor: impl Write) -> io::Result<Ending> {
        loop {
            // Changes that have piled up are transpiled once, when there is nothing else to read.
            let wait = match self.wake_at {
                _ if !self.drafts.is_empty() => Duration::ZERO,
                Some(time) => time.saturating_duration_since(Instant::now()),
                None => Duration::MAX,
            };
            match events.recv_timeout(wait) {
                Ok(Event::Editor(Ok(Message::Notification(it)))) if it.method == "exit" => {
                    return self.exit();
                }
                Ok(Event::Editor(Ok(message))) => self.on_editor(message),
                Ok(Event::Editor(Err(malformed))) => self.on_malformed_from_editor(&malformed),
                Ok(Event::Server(Ok(message))) => self.on_server(message),
                Ok(Event::Server(Err(malformed))) => self.on_malformed_from_server(&malformed),
                Ok(Event::ServerGone(error)) => {
                    self.lose_server(&error.map_or("stopped".into(), |it| format!("broke off: {it}")))
                }
                Ok(Event::EditorGone(Some(error))) => return Err(error),
                Ok(Event::EditorGone(None)) | Err(RecvTimeoutError::Disconnected) => return Ok(self.stop()),
                Err(RecvTimeoutError::Timeout) if !self.drafts.is_empty() => self.transpile_drafts(),
                Err(RecvTimeoutError::Timeout) => self.wake(),
            }
            editor.write_all(&std::mem::take(&mut self.outbox))?;
            editor.flush()?;
        }
    }

    fn on_editor(&mut self, message: Message) {
        if !matches!(&message, Message::Notification(it) if it.method == "textDocument/didChange") {
            self.transpile_drafts();
        }
        match message {
            Message::Request(request) => self.on_editor_request(request),
            Message::Notification(notification) if self.stage == Stage::Running => {
                self.on_editor_notification(notification)
            }
            Message::Notification(_) => {}
            Message::Response(response) => {
                if let Some(pending) = self.asked_of_editor.remove(&response.id) {
                    (pending.then)(self, response.response_result);
                }
            }
        }
    }

    fn on_malformed_from_editor(&mut self, malformed: &Malformed) {
        let answered = malformed.request_id().filter(|_| malformed.may_be_an_answer);
        match answered.and_then(|id| self.asked_of_editor.remove(&id)) {
            Some(pending) => (pending.then)(self, Err(malformed.error())),
            None => self.outbox.extend(transport::frame_json(&malformed.complaint())),
        }
    }

    fn on_editor_request(&mut self, request: Request) {
        let refused = match (self.stage, &*request.method) {
            (Stage::New, "initialize") => return self.initialize(request),
            (Stage::Starting | Stage::Running, "initialize") => {
                error(ErrorCode::InvalidRequest, "already initialized")
            }
            (Stage::Starting | Stage::Running, "shutdown") => return self.shut_down(request.id),
            (Stage::New | Stage::Starting, _) => {
                error(ErrorCode::ServerNotInitialized, "not initialized yet")
            }
            (Stage::Running, _) => return features::handle(self, request),
            (Stage::ShutDown, _) => error(ErrorCode::InvalidRequest, "already shut down"),
        };
        self.answer(request.id, Err(refused));
    }

    fn on_editor_notification(&mut self, Notification { method, params }: Notification) {
        match &*method {
            "initialized" => self.initialized(),
            "textDocument/didOpen" => drop(self.open(&params["textDocument"])),
            "textDocument/didChange" => drop(self.change(params)),
            "textDocument/didSave" => drop(self.save(&params["textDocument"])),
            "textDocument/didClose" => drop(self.close(&params["textDocument"])),
            "workspace/didChangeWatchedFiles" => self.files_changed(&params["changes"]),
            "$/cancelRequest" => self.cancel(&params["id"]),
            "workspace/didChangeConfiguration" | "window/workDoneProgress/cancel" | "$/setTrace" => {
                self.tell_server(&method, params);
            }
            _ => {}
        }
    }

    pub(crate) fn wake_after_pause(&mut self) {
        if self.stage == Stage::Running {
            self.wake_at = Some(Instant::now() + PAUSE);
        }
    }

    fn wake(&mut self) {
        if self.stage == Stage::Starting {
            self.lose_server("does not answer");
        } else {
            // News of a file makes a server drop the request that it is working on.
            if !self.is_editor_waiting() {
                self.update_shadow();
                self.settle_loans();
            }
            self.refresh_diagnostics();
        }
        self.wake_at = None;
    }

    fn next_number(&mut self) -> i32 {
        self.counter = self.counter.wrapping_add(1);
        self.counter
    }

    pub(crate) fn answer(&mut self, id: RequestId, response_result: Answer) {
        self.send_to_editor(Response { id, response_result });
    }

    pub(crate) fn tell_editor(&mut self, method: &str, params: Value) {
        self.send_to_editor(Notification { method: method.to_owned(), params });
    }

    pub(crate) fn tell_user(&mut self, urgency: Urgency, message: &str) {
        self.tell_editor("window/showMessage", json!({ "type": urgency as u8, "message": message }));
    }

    fn tell_server(&self, method: &str, params: Value) {
        self.send_to_server(Notification { method: method.to_owned(), params });
    }

    fn send_to_editor(&mut self, message: impl Into<Message>) {
        self.outbox.extend(transport::frame(&message.into()));
    }

    fn send_to_server(&self, message: impl Into<Message>) {
        if let Ok(server) = &self.server {
            server.send(transport::frame(&message.into()));
        }
    }

    pub(crate) fn has_server(&self) -> bool {
        self.server.is_ok()
    }
}

pub(crate) enum Urgency {
    Error = 1,
    Warning = 2,
    Info = 3,
}
