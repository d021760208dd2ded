//! A scripted editor. It shares no code with the proxy, and counts columns by itself.
//!
//! A cursor is written as a piece of the text with a `^` in it. A range is shown as its line's number
//! and text, with the range between `«` and `»`.

#![allow(dead_code, reason = "the end-to-end tests of the command line use other parts of it")]

use std::collections::{BTreeMap, HashMap};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) fn write_message(output: &mut impl Write, mut message: Value) {
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).ok();
}

pub(crate) fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        input.read_line(&mut head).ok().filter(|&len| len > 0)?;
    }
    let len = head.strip_prefix("Content-Length: ").expect("nothing but messages").trim();
    let mut body = vec![0; len.parse().unwrap()];
    input.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

pub(crate) fn uri_of(path: &Path) -> String {
    let escape = |byte: u8| match byte {
        b'/' | b'.' | b'-' | b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("file://{}", path.to_str().unwrap().bytes().map(escape).collect::<String>())
}

pub(crate) fn path_of(uri: &Value) -> PathBuf {
    let mut parts = uri.as_str().unwrap().strip_prefix("file://").unwrap().split('%');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(part[2..].bytes());
    }
    String::from_utf8(bytes).unwrap().into()
}

#[track_caller]
pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}"))
}

/// What a modern editor can do, save for pulling diagnostics.
pub(crate) fn capabilities(encoding: &str) -> Value {
    let tokens =
        ["namespace", "class", "parameter", "variable", "property", "function", "method", "string", "number"];
    json!({
        "general": { "positionEncodings": [encoding] },
        "window": { "showDocument": { "support": true } },
        "workspace": {
            "configuration": true,
            "workspaceEdit": { "documentChanges": true, "resourceOperations": ["create", "rename", "delete"] },
        },
        "textDocument": {
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "definition": { "linkSupport": true },
            "completion": {
                "completionItem": { "resolveSupport": { "properties": ["documentation", "additionalTextEdits"] } },
            },
            "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "codeAction": { "disabledSupport": true },
            "inlayHint": {},
            "semanticTokens": {
                "requests": { "full": { "delta": true } },
                "tokenTypes": tokens,
                "tokenModifiers": [],
                "formats": ["relative"],
            },
        },
    })
}

pub(crate) struct Client {
    root: PathBuf,
    pub(crate) output: Box<dyn Write>,
    inbox: Receiver<Value>,
    /// The proxy's.
    pub(crate) capabilities: Value,
    /// The version and text of each open file.
    buffers: HashMap<String, (i64, String)>,
    /// All that has come in and not been taken.
    pub(crate) log: Vec<Value>,
    last_id: u64,
}

impl Client {
    pub(crate) fn new(root: &Path, input: impl Read + Send + 'static, output: impl Write + 'static) -> Self {
        let (sender, inbox) = mpsc::channel();
        let mut input = BufReader::new(input);
        thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut input)).try_for_each(|it| sender.send(it))
        });
        let (capabilities, buffers, log, last_id) = Default::default();
        Self { root: root.to_owned(), output: Box::new(output), inbox, capabilities, buffers, log, last_id }
    }

    pub(crate) fn initialize(&mut self, capabilities: Value) {
        self.initialize_with(json!({ "rootUri": uri_of(&self.root), "capabilities": capabilities }));
    }

    pub(crate) fn initialize_with(&mut self, params: Value) {
        self.capabilities = self.ask("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    pub(crate) fn shut_down(&mut self) {
        assert_eq!(self.ask("shutdown", Value::Null), Value::Null);
        self.notify("exit", Value::Null);
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        write_message(&mut self.output, json!({ "method": method, "params": params }));
    }

    pub(crate) fn send(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        write_message(&mut self.output, json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    #[track_caller]
    pub(crate) fn response(&mut self, id: u64) -> Value {
        self.take(|message| message["id"] == id && message["method"].is_null())
    }

    #[track_caller]
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let mut response = self.response(id);
        assert!(response["error"].is_null(), "{method}: {response}");
        response["result"].take()
    }

    /// The message of a request that must fail.
    #[track_caller]
    pub(crate) fn refusal(&mut self, method: &str, params: Value) -> String {
        let id = self.send(method, params);
        let response = self.response(id);
        response["error"]["message"].as_str().unwrap_or_else(|| panic!("not refused: {response}")).to_owned()
    }

    /// Waits for a message, and takes it out of the log.
    #[track_caller]
    pub(crate) fn take(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        self.wait(|client| client.log.iter().any(&is_it));
        self.log.remove(self.log.iter().position(is_it).unwrap())
    }

    #[track_caller]
    fn wait(&mut self, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !is_done(self) {
            let message = match self.inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(message) => message,
                Err(error) => {
                    panic!("{error}, after: {}", json!(self.log[self.log.len().saturating_sub(4)..]))
                }
            };
            if !message["id"].is_null() && !message["method"].is_null() {
                let settings =
                    message["params"]["items"].as_array().map(|items| vec![Value::Null; items.len()]);
                let result = if message["method"] == "window/showDocument" {
                    json!({ "success": true })
                } else {
                    json!(settings)
                };
                write_message(&mut self.output, json!({ "id": message["id"], "result": result }));
            }
            self.log.push(message);
        }
    }

    pub(crate) fn uri(&self, file: &str) -> String {
        uri_of(&self.root.join(file))
    }

    pub(crate) fn file(&self, uri: &Value) -> String {
        let path = path_of(uri);
        path.strip_prefix(&self.root).unwrap_or(&path).to_str().unwrap().to_owned()
    }

    pub(crate) fn text(&self, file: &str) -> String {
        let on_disk = || fs::read_to_string(self.root.join(file)).unwrap().replace('\u{FEFF}', "");
        self.buffers.get(file).map_or_else(on_disk, |(_, text)| text.clone())
    }

    pub(crate) fn open(&mut self, file: &str) {
        self.open_with(file, &self.text(file));
    }

    pub(crate) fn open_with(&mut self, file: &str, text: &str) {
        let language = if file.ends_with(".py") { "python" } else { "other" };
        let item = json!({ "uri": self.uri(file), "languageId": language, "version": 1000, "text": text });
        self.buffers.insert(file.to_owned(), (1000, text.to_owned()));
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub(crate) fn close(&mut self, file: &str) {
        self.buffers.remove(file);
        self.notify("textDocument/didClose", self.about(file));
    }

    /// Replaces the one `old` in an open file, as an incremental change.
    #[track_caller]
    pub(crate) fn edit(&mut self, file: &str, old: &str, new: &str) {
        let change = json!({ "range": self.range(file, old), "text": new });
        let uri = self.uri(file);
        let (version, text) = self.buffers.get_mut(file).unwrap();
        (*version, *text) = (*version + 1, text.replacen(old, new, 1));
        let params =
            json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [change] });
        self.notify("textDocument/didChange", params);
    }

    pub(crate) fn about(&self, file: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(file) } })
    }

    /// The parameters of a request at a cursor, with `more`.
    #[track_caller]
    pub(crate) fn at(&self, file: &str, cursor: &str, mut more: Value) -> Value {
        let text = self.text(file);
        let offset = only_place(&text, &cursor.replace('^', "")) + cursor.find('^').unwrap();
        more["textDocument"] = json!({ "uri": self.uri(file) });
        more["position"] = self.position(&text[..offset]);
        more
    }

    #[track_caller]
    pub(crate) fn ask_at(&mut self, feature: &str, file: &str, cursor: &str) -> Value {
        let more = if feature == "references" {
            json!({ "context": { "includeDeclaration": true } })
        } else {
            json!({})
        };
        self.ask(&format!("textDocument/{feature}"), self.at(file, cursor, more))
    }

    #[track_caller]
    pub(crate) fn range(&self, file: &str, piece: &str) -> Value {
        let text = self.text(file);
        let start = only_place(&text, piece);
        json!({ "start": self.position(&text[..start]), "end": self.position(&text[..start + piece.len()]) })
    }

    #[track_caller]
    pub(crate) fn code_actions(&mut self, file: &str, piece: &str) -> Value {
        let mut params = self.about(file);
        (params["range"], params["context"]) = (self.range(file, piece), json!({ "diagnostics": [] }));
        self.ask("textDocument/codeAction", params)
    }

    fn width(&self, text: &str) -> usize {
        match self.capabilities["positionEncoding"].as_str().unwrap() {
            "utf-8" => text.len(),
            "utf-16" => text.encode_utf16().count(),
            _ => text.chars().count(),
        }
    }

    fn position(&self, before: &str) -> Value {
        json!({ "line": before.matches('\n').count(), "character": self.width(before.rsplit('\n').next().unwrap()) })
    }

    /// Unlike an editor, this does not forgive a position that is past its line or inside a character.
    #[track_caller]
    fn offset(&self, text: &str, position: &Value) -> usize {
        let start: usize =
            text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
        let line = text[start..].lines().next().unwrap_or_default();
        let is_it =
            |&len: &usize| line.get(..len).is_some_and(|before| position["character"] == self.width(before));
        start + (0..=line.len()).find(is_it).unwrap_or_else(|| panic!("{position} is not in {line:?}"))
    }

    #[track_caller]
    pub(crate) fn show(&self, file: &str, range: &Value) -> String {
        let text = self.text(file);
        let (start, end) = (self.offset(&text, &range["start"]), self.offset(&text, &range["end"]));
        let (before, after) =
            (text[..start].rsplit('\n').next().unwrap(), text[end..].lines().next().unwrap_or_default());
        format!(
            "{} {}«{}»{after}",
            range["start"]["line"].as_u64().unwrap() + 1,
            before.trim_start(),
            &text[start..end]
        )
    }

    /// The ranges of a list of things in one file, sorted.
    #[track_caller]
    pub(crate) fn ranges(&self, file: &str, things: &Value) -> Vec<String> {
        let mut things = list(things).to_vec();
        things
            .sort_by_key(|thing| ["line", "character"].map(|field| thing["range"]["start"][field].as_u64()));
        things.iter().map(|thing| self.show(file, &thing["range"])).collect()
    }

    /// Where a request at a cursor leads, sorted.
    #[track_caller]
    pub(crate) fn locations(&mut self, feature: &str, file: &str, cursor: &str) -> Vec<String> {
        let found = self.ask_at(feature, file, cursor);
        let mut shown: Vec<_> = list(&found).iter().map(|location| self.show_location(location)).collect();
        shown.sort();
        shown
    }

    #[track_caller]
    pub(crate) fn show_location(&self, location: &Value) -> String {
        let file = self.file(&location["uri"]);
        format!("{file}:{}", self.show(&file, &location["range"]))
    }

    /// Waits until the last diagnostics pushed for a file, as it is now, are at these ranges. Hints,
    /// which grey out what is unused, are left out.
    #[track_caller]
    pub(crate) fn expect_diagnostics(&mut self, file: &str, expected: &[&str]) -> Value {
        let version = json!(self.buffers.get(file).map(|(version, _)| version));
        let last = |client: &Self| {
            let is_for_file = |it: &&Value| {
                it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == client.uri(file)
            };
            let params = &client.log.iter().rfind(is_for_file)?["params"];
            let serious = list(&params["diagnostics"]).iter().filter(|it| it["severity"] != 4);
            (params["version"] == version).then(|| serious.cloned().collect::<Value>())
        };
        self.wait(|client| last(client).is_some_and(|found| client.ranges(file, &found) == expected));
        last(self).unwrap()
    }

    #[track_caller]
    pub(crate) fn edited(&self, file: &str, edits: &Value) -> String {
        let mut text = self.text(file);
        let span = |edit: &Value| ["start", "end"].map(|end| self.offset(&text, &edit["range"][end]));
        let mut edits: Vec<_> =
            list(edits).iter().map(|edit| (span(edit), edit["newText"].as_str().unwrap())).collect();
        edits.sort_by_key(|(span, _)| *span);
        assert!(edits.windows(2).all(|pair| pair[0].0[1] <= pair[1].0[0] && pair[0] != pair[1]), "{edits:?}");
        edits.into_iter().rev().for_each(|([start, end], new)| text.replace_range(start..end, new));
        text
    }

    /// The files that a `WorkspaceEdit` changes, as it would leave them.
    #[track_caller]
    pub(crate) fn outcome(&self, edit: &Value) -> BTreeMap<String, String> {
        let mut files = BTreeMap::new();
        for change in list(&edit["documentChanges"]) {
            if change["kind"] == "rename" {
                let text = files.remove(&self.file(&change["oldUri"])).unwrap();
                files.insert(self.file(&change["newUri"]), text);
            } else {
                let file = self.file(&change["textDocument"]["uri"]);
                assert_eq!(
                    change["textDocument"]["version"],
                    json!(self.buffers.get(&file).map(|(version, _)| version))
                );
                files.insert(file.clone(), self.edited(&file, &change["edits"]));
            }
        }
        files
    }

    #[track_caller]
    pub(crate) fn rename(&mut self, file: &str, cursor: &str, name: &str) -> BTreeMap<String, String> {
        let edit = self.ask("textDocument/rename", self.at(file, cursor, json!({ "newName": name })));
        self.outcome(&edit)
    }

    #[track_caller]
    pub(crate) fn refused_rename(&mut self, file: &str, cursor: &str, name: &str) -> String {
        self.refusal("textDocument/rename", self.at(file, cursor, json!({ "newName": name })))
    }
}

#[track_caller]
fn only_place(text: &str, piece: &str) -> usize {
    assert_eq!(text.matches(piece).count(), 1, "{piece:?} must occur once in:\n{text}");
    text.find(piece).unwrap()
}
