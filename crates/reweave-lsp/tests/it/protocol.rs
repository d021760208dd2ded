//! What happens when, whatever the language.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use reweave_lsp::Server;
use serde_json::{Value, json};

use crate::client::{capabilities, path_of};
use crate::tiny::Project;
use crate::toy_server;

/// The toy server's hover is its root.
fn shadow_of(project: &mut Project, file: &str, cursor: &str) -> PathBuf {
    project.ask_at("hover", file, cursor)["contents"].as_str().unwrap().into()
}

fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn only_what_is_translated_is_advertised() {
    let mut project = Project::new(&[("a.tiny", "x")]);
    let offered: Vec<_> = project
        .capabilities
        .as_object()
        .unwrap()
        .keys()
        .filter_map(|key| key.strip_suffix("Provider"))
        .collect();
    assert_eq!(offered, ["executeCommand", "hover", "definition", "references", "rename", "codeAction"]);
    for method in ["textDocument/formatting", "textDocument/inlayHint"] {
        let params = project.about("a.tiny");
        assert_eq!(project.refusal(method, params), format!("`{method}` is not supported"));
    }
    project.finish().unwrap();
}

#[test]
fn a_late_answer_is_mapped_with_the_text_it_is_about_and_a_late_edit_is_refused() {
    let mut project = Project::new(&[("a.tiny", "#x stall\n")]);
    project.open("a.tiny");
    let (then, params) = (project.range("a.tiny", "stall"), project.at("a.tiny", "^stall", json!({})));
    let hover = project.send("textDocument/hover", params);
    project.edit("a.tiny", "#x", "*x *x");
    assert_eq!(project.response(hover)["result"]["range"], then);

    let params = project.at("a.tiny", "^stall", json!({ "newName": "y" }));
    let rename = project.send("textDocument/rename", params);
    project.edit("a.tiny", "*x *x", "");
    assert_eq!(project.response(rename)["error"]["code"], -32801);
    project.finish().unwrap();
}

#[test]
fn a_cancellation_reaches_the_server_under_its_own_number() {
    let mut project = Project::new(&[("a.tiny", "stall\n")]);
    project.open("a.tiny");
    let params = project.at("a.tiny", "^stall", json!({}));
    let id = project.send("textDocument/hover", params);
    project.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(project.response(id)["error"]["code"], -32800);
    project.finish().unwrap();
}

#[test]
fn the_shadow_follows_the_project_and_never_writes_into_it() {
    let mut project = Project::new(&[("a.tiny", "x\n"), ("b.big", "by hand\n"), ("gone.tiny", "")]);
    let real = project.folder.path().to_owned();
    project.open("a.tiny");
    let shadow = shadow_of(&mut project, "a.tiny", "^x");
    assert!(!shadow.starts_with(&real));
    assert_eq!(names_in(&shadow), ["a.big", "b.big", "gone.big"]);

    // Its output takes the place of a link to the real file.
    project.open_with("b.tiny", "#x\n");
    fs::remove_file(real.join("gone.tiny")).unwrap();
    project.ask_at("references", "a.tiny", "^x");
    assert_eq!(names_in(&shadow), ["a.big", "b.big"]);
    assert_eq!(fs::read_to_string(shadow.join("b.big")).unwrap(), "let size\nsize(x)\n");

    project.edit("b.tiny", "#x", "#x !");
    project.ask_at("references", "a.tiny", "^x");
    assert_eq!(fs::read_to_string(shadow.join("b.big")).unwrap(), "let size\nsize(x)\n");

    project.close("b.tiny");
    project.ask_at("references", "a.tiny", "^x");
    assert_eq!(fs::read_to_string(shadow.join("b.big")).unwrap(), "by hand\n");
    assert_eq!(names_in(&real), ["a.tiny", "b.big"]);
    project.hang_up().unwrap();
    assert!(!shadow.exists());
}

#[test]
fn a_file_outside_any_workspace_is_served() {
    let mut project = Project::uninitialized(&[("a.tiny", "let x #y\n")], toy_server::start());
    project.initialize_with(json!({ "rootUri": null, "capabilities": {} }));
    project.open_with("b.big", "let w\n");
    project.open("a.tiny");
    project.expect_diagnostics("a.tiny", &["1 let x #«y»"]);
    project.edit("b.big", "w", "w x");
    assert_eq!(project.locations("definition", "b.big", "^x"), ["a.tiny:1 let «x» #y"]);
    let params = project.at("a.tiny", "^y", json!({ "newName": "z" }));
    let edit = project.ask("textDocument/rename", params);
    assert_eq!(project.edited("a.tiny", &edit["changes"][project.uri("a.tiny")]), "let x #z\n");
    project.finish().unwrap();
}

#[test]
fn a_server_that_dies_is_reported_and_the_rest_goes_on() {
    let mut project = Project::new(&[("a.tiny", "x die\n")]);
    project.open("a.tiny");
    let shadow = shadow_of(&mut project, "a.tiny", "^x");
    for cursor in ["^die", "^x"] {
        let params = project.at("a.tiny", cursor, json!({}));
        assert_eq!(project.refusal("textDocument/hover", params), "the language server stopped");
    }
    let told = project.take(|message| message["method"] == "window/showMessage");
    assert_eq!(told["params"], json!({ "type": 1, "message": "the language server stopped" }));
    project.expect_diagnostics("a.tiny", &[]);
    project.edit("a.tiny", "die", "!");
    project.expect_diagnostics("a.tiny", &["1 x «!»"]);
    assert_eq!(project.finish().unwrap_err().to_string(), "the language server stopped");
    assert!(!shadow.exists());
}

#[test]
fn without_a_server_the_generated_code_can_still_be_shown() {
    let mut project =
        Project::uninitialized(&[("a.tiny", "😀 #x\n")], Server::command(Command::new("./no-such-server")));
    project.initialize(capabilities("utf-16"));
    let told = project.take(|message| message["method"] == "window/showMessage");
    assert!(
        told["params"]["message"]
            .as_str()
            .unwrap()
            .starts_with("cannot start the language server `./no-such-server`: ")
    );
    project.open("a.tiny");
    let command = project.code_actions("a.tiny", "x")[0]["command"].take();
    project.ask("workspace/executeCommand", command);
    let shown = project.take(|message| message["method"] == "window/showDocument")["params"].take();
    assert_eq!(project.show(path_of(&shown["uri"]).to_str().unwrap(), &shown["selection"]), "2 😀 size(«»x)");
    project.finish().unwrap_err();
}

#[test]
fn malformed_messages_do_no_harm() {
    let mut project = Project::new(&[("a.tiny", "let x\n")]);
    project.open("a.tiny");
    project.output.write_all(b"Content-Length: 5\r\n\r\n{nope").unwrap();
    let (file, far) =
        (project.about("a.tiny")["textDocument"].take(), json!({ "line": 1u64 << 40, "character": 99 }));
    let shapes = [
        Value::Null,
        json!([1]),
        json!("x"),
        json!({ "textDocument": 1 }),
        json!({ "textDocument": file, "position": far, "range": [] }),
    ];
    for params in shapes {
        for method in ["didOpen", "didChange", "didSave"] {
            project.notify(&format!("textDocument/{method}"), params.clone());
        }
        for method in [
            "textDocument/hover",
            "textDocument/rename",
            "textDocument/codeAction",
            "completionItem/resolve",
            "workspace/executeCommand",
        ] {
            let id = project.send(method, params.clone());
            project.response(id);
        }
    }
    assert_eq!(project.locations("definition", "a.tiny", "^x"), ["a.tiny:1 let «x»"]);
    project.finish().unwrap();
}
