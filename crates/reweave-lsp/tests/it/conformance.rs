//! LSP 3.17, with the test itself as the server.

use std::io::{self, BufReader, PipeWriter, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use reweave_lsp::Server;
use serde_json::{Value, json};

use crate::client::{capabilities, list, read_message, write_message};
use crate::tiny::Project;
use crate::toy_server;

const PUBLISH: &str = "textDocument/publishDiagnostics";

struct Mock {
    inbox: Receiver<Value>,
    output: PipeWriter,
    /// Its name for `a.tiny`.
    uri: Value,
}

impl Mock {
    /// The next message with this method. Answers have none.
    #[track_caller]
    fn next(&self, method: impl Into<Value>) -> Value {
        let method = method.into();
        loop {
            let message = self.inbox.recv_timeout(Duration::from_secs(60)).unwrap();
            if message["method"] == method {
                return message;
            }
        }
    }

    fn answer(&mut self, method: &str, result: Value) {
        let id = self.next(method)["id"].take();
        write_message(&mut self.output, json!({ "id": id, "result": result }));
    }

    fn notify(&mut self, method: &str, params: Value) {
        write_message(&mut self.output, json!({ "method": method, "params": params }));
    }

    fn push(&mut self, diagnostics: Value) {
        self.notify(PUBLISH, json!({ "uri": self.uri, "diagnostics": diagnostics }));
    }
}

fn write_raw(output: &mut impl Write, body: &str) {
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
}

/// A session in which `a.tiny` is open. Its output is `one + one two`.
fn session(editor_can: Value, server_can: Value) -> (Project, Mock) {
    let ((requests, to_server), (from_server, output)) = (io::pipe().unwrap(), io::pipe().unwrap());
    let (sender, inbox) = mpsc::channel();
    let mut requests = BufReader::new(requests);
    thread::spawn(move || {
        std::iter::from_fn(|| read_message(&mut requests)).try_for_each(|it| sender.send(it))
    });
    let mut mock = Mock { inbox, output, uri: Value::Null };
    let mut project =
        Project::uninitialized(&[("a.tiny", "*one two\n")], Server::connect(from_server, to_server));
    thread::scope(|scope| {
        scope.spawn(|| mock.answer("initialize", json!({ "capabilities": server_can })));
        project.initialize(editor_can);
    });
    project.open("a.tiny");
    mock.uri = mock.next("textDocument/didOpen")["params"]["textDocument"]["uri"].take();
    (project, mock)
}

fn finding(start: u32, end: u32) -> Value {
    let [start, end] = [start, end].map(|column| json!({ "line": 0, "character": column }));
    json!({ "range": { "start": start, "end": end }, "message": "m" })
}

#[test]
fn a_malformed_reply_still_answers_the_request() {
    let (mut project, mut mock) = session(capabilities("utf-16"), json!({ "hoverProvider": true }));
    let deep = format!(r#"{{"id":ID,"result":{}{}}}"#, "[".repeat(500), "]".repeat(500));
    let mut hover_with = |reply: &str| {
        let params = project.at("a.tiny", "^two", json!({}));
        let id = project.send("textDocument/hover", params);
        let theirs = mock.next("textDocument/hover")["id"].to_string();
        write_raw(&mut mock.output, &reply.replace("ID", &theirs));
        project.response(id)
    };
    for reply in [
        r#"{"id":ID}"#,
        r#"{"id":ID,"error":"no"}"#,
        r#"{"id":ID,"error":{"code":1}}"#,
        r#"{"id":null,"error":{"code":-32700,"message":"what?"}}"#,
        r#"{"id":ID,"result":{"cont"#,
        "[]",
        &deep,
    ] {
        let response = hover_with(reply);
        let message = response["error"]["message"].as_str().unwrap();
        assert!(message.starts_with("the language server sent a malformed message: "), "{response}");
    }
    assert_eq!(hover_with(r#"{"id":ID,"error":null,"result":{"contents":"x"}}"#)["result"]["contents"], "x");
    assert_eq!(hover_with(r#"{"id":ID,"result":null,"error":{"code":7,"message":""}}"#)["error"]["code"], 7);
}

#[test]
fn a_malformed_notification_costs_no_request_its_answer() {
    let (mut project, mut mock) = session(capabilities("utf-16"), json!({ "hoverProvider": true }));
    let params = project.at("a.tiny", "^two", json!({}));
    let id = project.send("textDocument/hover", params);
    let theirs = mock.next("textDocument/hover")["id"].take();
    write_raw(&mut mock.output, r#"{"method" : "window/logMessage", "par"#);
    write_raw(&mut mock.output, r#"{"id":"q","method":5}"#);
    let complaint = mock.next(Value::Null);
    assert_eq!((&complaint["id"], &complaint["error"]["code"]), (&json!("q"), &json!(-32600)));
    write_message(&mut mock.output, json!({ "id": theirs, "result": { "contents": "x" } }));
    assert_eq!(project.response(id)["result"]["contents"], "x");
}

#[test]
fn the_editors_malformed_messages_get_the_errors_of_json_rpc() {
    let mut project = Project::new(&[]);
    for (body, id, code) in [
        ("{nope", json!(null), -32700),
        ("[1]", json!(null), -32600),
        (r#"{"id":70}"#, json!(70), -32600),
        (r#"{"id":"a","method":1}"#, json!("a"), -32600),
        (r#"{"id":99999999999,"method":"shutdown"}"#, json!(99999999999u64), -32600),
    ] {
        write_raw(&mut project.output, body);
        let response = project.take(|message| !message["error"].is_null());
        assert_eq!((response.get("id"), &response["error"]["code"]), (Some(&id), &json!(code)), "{body}");
    }
    project.finish().unwrap();
}

#[test]
fn requests_out_of_their_turn_are_refused() {
    fn code_of(project: &mut Project, method: &str) -> Value {
        let id = project.send(method, Value::Null);
        project.response(id)["error"]["code"].take()
    }
    let mut project = Project::uninitialized(&[], toy_server::start());
    assert_eq!(code_of(&mut project, "shutdown"), -32002);
    project.initialize(capabilities("utf-16"));
    assert_eq!(code_of(&mut project, "initialize"), -32600);
    assert_eq!(code_of(&mut project, "shutdown"), Value::Null);
    assert_eq!(code_of(&mut project, "shutdown"), -32600);
    project.hang_up().unwrap();
}

#[test]
fn pushed_diagnostics_are_kept_beside_pulled_ones() {
    let pulled = || json!({ "kind": "full", "items": [finding(0, 3)] });
    let (mut project, mut mock) = session(capabilities("utf-16"), json!({ "diagnosticProvider": {} }));
    mock.answer("textDocument/diagnostic", pulled());
    project.expect_diagnostics("a.tiny", &["1 *«one» two"]);
    mock.push(json!([finding(6, 9), finding(10, 13)]));
    mock.answer("textDocument/diagnostic", pulled());
    project.expect_diagnostics("a.tiny", &["1 *«one» two", "1 *one «two»"]);

    let mut pulling = capabilities("utf-16");
    pulling["textDocument"]["diagnostic"] = json!({});
    pulling["workspace"]["diagnostics"] = json!({ "refreshSupport": true });
    let (mut project, mut mock) = session(pulling, json!({ "diagnosticProvider": {} }));
    let is_refresh = |message: &Value| message["method"] == "workspace/diagnostic/refresh";
    project.take(is_refresh);
    mock.push(json!([finding(10, 13)]));
    project.take(is_refresh);
    let params = project.about("a.tiny");
    let id = project.send("textDocument/diagnostic", params);
    mock.answer("textDocument/diagnostic", pulled());
    let report = project.response(id);
    assert_eq!(project.ranges("a.tiny", &report["result"]["items"]), ["1 *«one» two", "1 *one «two»"]);
}

#[test]
fn a_save_holds_the_output_if_the_server_wants_it() {
    for (save, text) in
        [(json!({ "includeText": true }), json!("one + one two\n")), (json!(true), json!(null))]
    {
        let (mut project, mock) =
            session(capabilities("utf-16"), json!({ "textDocumentSync": { "save": save } }));
        let params = project.about("a.tiny");
        project.notify("textDocument/didSave", params);
        assert_eq!(mock.next("textDocument/didSave")["params"]["text"], text);
    }
}

#[test]
fn diagnostics_have_only_the_parts_that_the_editor_asked_for() {
    let everything = json!({ "relatedInformation": true, "codeDescriptionSupport": true, "tagSupport": { "valueSet": [2] } });
    for (support, tags, count) in [(json!({}), json!(null), 2), (everything, json!([2]), 5)] {
        let (mut project, mut mock) =
            session(json!({ "textDocument": { "publishDiagnostics": support } }), json!({}));
        let mut item = finding(10, 13);
        let location = json!({ "uri": mock.uri, "range": item["range"] });
        item["relatedInformation"] = json!([{ "location": location, "message": "here" }]);
        (item["tags"], item["codeDescription"]) = (json!([1, 2]), json!({ "href": "x:y" }));
        mock.push(json!([item]));
        let shown = project.expect_diagnostics("a.tiny", &["1 *one «two»"])[0].take();
        assert_eq!((&shown["tags"], shown.as_object().unwrap().len()), (&tags, count), "{shown}");
    }
}

#[test]
fn an_editor_without_capabilities_is_asked_nothing_and_offered_only_commands() {
    let (mut project, mut mock) =
        session(json!({}), json!({ "renameProvider": { "prepareProvider": true } }));
    assert_eq!(project.capabilities["renameProvider"], true);
    assert_eq!(project.capabilities["codeActionProvider"], true);
    mock.notify("$/progress", json!({ "token": 1, "value": { "kind": "end" } }));
    for method in [
        "window/workDoneProgress/create",
        "workspace/inlayHint/refresh",
        "workspace/semanticTokens/refresh",
        "workspace/configuration",
        "workspace/applyEdit",
    ] {
        let params = json!({ "items": [], "edit": { "changes": {} } });
        write_message(&mut mock.output, json!({ "id": method, "method": method, "params": params }));
        assert_eq!(mock.next(Value::Null)["id"], method);
    }
    let actions = project.code_actions("a.tiny", "two");
    assert_eq!(Vec::from_iter(list(&actions).iter().map(|it| &it["command"])), ["reweave.showGenerated"]);
    assert_eq!(project.log, [(); 0].map(Value::from));
}

#[test]
fn generated_names_are_shown_as_the_author_would_write_them() {
    let offers = ["hover", "signatureHelp", "inlayHint", "completion"];
    let server_can = offers.iter().map(|name| (format!("{name}Provider"), json!({}))).collect();
    let (mut project, mut mock) = session(capabilities("utf-16"), server_can);
    let mut relayed = |feature: &str, result: Value| {
        let method = format!("textDocument/{feature}");
        let params = project.at("a.tiny", "t^wo", json!({ "range": project.range("a.tiny", "one two") }));
        let id = project.send(&method, params);
        mock.answer(&method, result);
        project.response(id)["result"].take()
    };
    assert_eq!(relayed("hover", json!({ "contents": "two: _made[T]" }))["contents"], "two: {T}");
    let items = json!([{ "label": "two", "detail": "_made[T]" }]);
    assert_eq!(relayed("completion", items)["items"][0]["detail"], "{T}");
    let parts = json!([{ "value": ": _made" }, { "value": "[T]" }]);
    let hints = json!([{ "position": { "line": 0, "character": 13 }, "label": parts }]);
    assert_eq!(relayed("inlayHint", hints)[0]["label"], ": {T}");
    let signature = |label: &str, first: &str, second: [u8; 2]| json!({ "signatures": [{ "label": label, "parameters": [{ "label": first }, { "label": second }] }] });
    assert_eq!(
        relayed("signatureHelp", signature("(a: _made[T], é: _made[T])", "a: _made[T]", [14, 25])),
        signature("(a: {T}, é: {T})", "a: {T}", [9, 15])
    );

    let mut item = finding(10, 13);
    item["message"] = "not a _made[T]".into();
    mock.push(json!([item]));
    assert_eq!(project.expect_diagnostics("a.tiny", &["1 *one «two»"])[0]["message"], "not a {T}");
}
