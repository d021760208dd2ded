//! A language server for `.big` files, in which `let NAME` declares a name and every other word uses one.
//!
//! A name with a capital is known only in its file. The server counts bytes, pushes diagnostics, and reads unopened
//! files from disk. It does as the words `die` and `stall` say when they are hovered over, so that tests can choose
//! what happens when.

use std::collections::BTreeMap;
use std::io::{self, BufReader, PipeWriter};
use std::path::PathBuf;
use std::{fs, thread};

use reweave_lsp::Server;
use serde_json::{Value, json};

use crate::client::{path_of, read_message, uri_of, write_message};

pub(crate) fn start() -> Server {
    start_claiming(json!({}))
}

/// It names these capabilities besides its own.
pub(crate) fn start_claiming(claims: Value) -> Server {
    let ((requests, to_server), (from_server, output)) = (io::pipe().unwrap(), io::pipe().unwrap());
    thread::spawn(move || {
        let mut requests = BufReader::new(requests);
        let mut server = Toy { claims, output, root: PathBuf::new(), open: BTreeMap::new(), stalled: None };
        while read_message(&mut requests).and_then(|message| server.handle(&message)).is_some() {}
    });
    Server::connect(from_server, to_server)
}

struct Toy {
    claims: Value,
    output: PipeWriter,
    root: PathBuf,
    open: BTreeMap<PathBuf, String>,
    /// An answer that is held back until the next change, or until it is cancelled.
    stalled: Option<Value>,
}

struct Word {
    text: String,
    is_declaration: bool,
    location: Value,
}

impl Toy {
    fn handle(&mut self, message: &Value) -> Option<()> {
        let params = &message["params"];
        let word = self.word_at(params).unwrap_or_default();
        let is_seen = |found: &Word| {
            !word.starts_with(char::is_uppercase) || found.location["uri"] == params["textDocument"]["uri"]
        };
        let uses = || self.words().into_iter().filter(|found| found.text == word && is_seen(found));
        let result = match message["method"].as_str().unwrap_or_default() {
            "initialize" => {
                self.root =
                    params.get("rootUri").filter(|uri| uri.is_string()).map(path_of).unwrap_or_default();
                let offers =
                    ["hover", "definition", "references", "rename", "codeAction", "documentFormatting"];
                let mut capabilities = self.claims.take();
                capabilities["positionEncoding"] = "utf-8".into();
                offers.iter().for_each(|name| capabilities[format!("{name}Provider")] = true.into());
                json!({ "capabilities": capabilities })
            }
            "textDocument/hover" if word == "die" => return None,
            "textDocument/hover" => {
                json!({ "contents": self.root, "range": uses().next().map(|it| it.location["range"].clone()) })
            }
            "textDocument/definition" => {
                uses().filter(|it| it.is_declaration).map(|it| it.location).collect()
            }
            "textDocument/references" => uses().map(|it| it.location).collect(),
            "textDocument/rename" => {
                let change = |Word { location, .. }| {
                    let edit = json!({ "range": location["range"], "newText": params["newName"] });
                    json!({ "textDocument": { "uri": location["uri"] }, "edits": [edit] })
                };
                json!({ "documentChanges": uses().map(change).collect::<Value>() })
            }
            "textDocument/codeAction" => fixes(params),
            method => {
                self.on_notification(method, params);
                return Some(());
            }
        };
        let response = json!({ "id": message["id"], "result": result });
        match &*word {
            "stall" => self.stalled = Some(response),
            _ => write_message(&mut self.output, response),
        }
        Some(())
    }

    fn on_notification(&mut self, method: &str, params: &Value) {
        let file = &params["textDocument"];
        if let Some(text) = file["text"].as_str().or(params["contentChanges"][0]["text"].as_str()) {
            self.open.insert(path_of(&file["uri"]), text.to_owned());
            self.stalled.take().into_iter().for_each(|response| write_message(&mut self.output, response));
            let words = self.words();
            let is_unknown = |word: &&Word| !words.iter().any(|it| it.is_declaration && it.text == word.text);
            let unknown = words.iter().filter(|word| word.location["uri"] == file["uri"]).filter(is_unknown);
            let diagnostics: Value = unknown.map(|word| json!({ "range": word.location["range"], "message": "unknown", "data": word.text })).collect();
            let params =
                json!({ "uri": file["uri"], "version": file["version"], "diagnostics": diagnostics });
            write_message(
                &mut self.output,
                json!({ "method": "textDocument/publishDiagnostics", "params": params }),
            );
        } else if method == "textDocument/didClose" {
            self.open.remove(&path_of(&file["uri"]));
        } else if let Some(stalled) =
            self.stalled.take_if(|stalled| method == "$/cancelRequest" && stalled["id"] == params["id"])
        {
            write_message(
                &mut self.output,
                json!({ "id": stalled["id"], "error": { "code": -32800, "message": "cancelled" } }),
            );
        }
    }

    fn word_at(&self, params: &Value) -> Option<String> {
        let (line, column) = (&params["position"]["line"], params["position"]["character"].as_u64()?);
        let holds = |Word { location, .. }: &Word| {
            let [start, end] =
                ["start", "end"].map(|end| location["range"][end]["character"].as_u64().unwrap());
            location["uri"] == params["textDocument"]["uri"]
                && location["range"]["start"]["line"] == *line
                && (start..=end).contains(&column)
        };
        Some(self.words().into_iter().find(holds)?.text)
    }

    fn words(&self) -> Vec<Word> {
        let on_disk = fs::read_dir(&self.root).into_iter().flatten().map(|entry| entry.unwrap().path());
        let on_disk = on_disk.filter(|path| path.extension().is_some_and(|extension| extension == "big"));
        let mut files: BTreeMap<_, _> =
            on_disk.filter_map(|path| Some((path.clone(), fs::read_to_string(path).ok()?))).collect();
        files.extend(self.open.clone());
        let mut words = Vec::new();
        for (path, text) in files {
            for (number, line) in text.lines().enumerate() {
                for word in line
                    .split(|it: char| !it.is_ascii_alphabetic())
                    .filter(|word| !["", "let"].contains(word))
                {
                    let column = word.as_ptr().addr() - line.as_ptr().addr();
                    let [start, end] = [column, column + word.len()]
                        .map(|column| json!({ "line": number, "character": column }));
                    let location = json!({ "uri": uri_of(&path), "range": { "start": start, "end": end } });
                    words.push(Word {
                        text: word.to_owned(),
                        is_declaration: line[..column].ends_with("let "),
                        location,
                    });
                }
            }
        }
        words
    }
}

/// An unknown name can be declared in the first line, or replaced.
fn fixes(params: &Value) -> Value {
    let Some(diagnostic) = params["context"]["diagnostics"].get(0) else { return Value::Null };
    let fix = |title: &str, range: &Value, text: String| {
        let changes =
            json!({ params["textDocument"]["uri"].as_str().unwrap(): [{ "range": range, "newText": text }] });
        json!({ "title": title, "kind": "quickfix", "edit": { "changes": changes } })
    };
    let top = json!({ "line": 0, "character": 0 });
    json!([
        fix("Declare", &json!({ "start": top, "end": top }), format!("let {}\n", diagnostic["data"].as_str().unwrap())),
        fix("Replace", &diagnostic["range"], "zero".to_owned()),
        { "title": "Run", "command": "toy.run" },
    ])
}
