//! The tiny language, in which a line `use FILE` now includes that file, and `^` stands for the first `<..>`.

use std::fs;
use std::process::Command;

use reweave::{Phase, Pipeline, quote};
use reweave_lsp::{Proxy, Server};
use serde_json::{Value, json};

use crate::client::{capabilities, list};
use crate::tiny::{Project, Tiny, lower};
use crate::toy_server;

fn including() -> Pipeline {
    Pipeline::new().includes("use", Tiny, |_, cx| {
        for line in cx.text().split_inclusive('\n') {
            if let Some(path) = line.strip_prefix("use ") {
                cx.include_once(cx.range_of(line), path.trim());
            }
        }
    })
}

fn proxy(source: &str, target: &str, pipeline: Pipeline) -> Proxy {
    Proxy::with_loader(source, target, move |source, loader| {
        pipeline.with(&()).loader(loader).keep_going(true).run(source)
    })
}

fn started(proxy: Proxy, files: &[(&str, &str)], server: Server) -> Project {
    let (mut project, mut can) = (Project::served_by(proxy, files, server), capabilities("utf-16"));
    can["textDocument"]["publishDiagnostics"] = json!({ "relatedInformation": true });
    project.initialize(can);
    project
}

fn tiny_proxy() -> Proxy {
    let macros = Phase::new("macros", Tiny).pass_fn("macros", |_, cx| {
        let Some((open, close)) = cx.text().find('<').zip(cx.text().find('>')) else { return };
        cx.delete(open..close + 1);
        for (call, _) in cx.text().match_indices('^') {
            cx.replace(call..call + 1, quote(open + 1..close));
        }
    });
    proxy("tiny", "big", including().phase(macros).phase(Phase::new("lower", Tiny).pass_fn("signs", lower)))
}

fn project(files: &[(&str, &str)]) -> Project {
    started(tiny_proxy(), files, toy_server::start())
}

fn related(project: &Project, diagnostic: &Value) -> Vec<String> {
    let show = |it: &Value| {
        format!("{}: {}", it["message"].as_str().unwrap(), project.show_location(&it["location"]))
    };
    list(&diagnostic["relatedInformation"]).iter().map(show).collect()
}

const SHARED: [(&str, &str); 5] = [
    ("a.tiny", "use lib/x.inc\n#Pear\n"),
    ("b.tiny", "use lib/x.inc\n😀 *Pear\n"),
    ("idle.tiny", "use lib/x.inc\n"),
    ("lib/x.inc", "\u{feff}use ../y.inc\r\n😀 #Pear\r\n"),
    ("y.inc", "é let Pear"),
];

#[test]
fn a_name_is_followed_into_a_header_and_on_to_all_that_include_it() {
    let mut project = project(&SHARED);
    project.open("a.tiny");
    project.open("y.inc");
    project.open_with("lib/x.inc", "use ../y.inc\r\n😀 #Pear\r\n");
    assert_eq!(project.locations("definition", "a.tiny", "#P^ear"), ["y.inc:1 é let «Pear»"]);
    assert_eq!(project.locations("definition", "a.tiny", "li^b"), ["lib/x.inc:1 «»use ../y.inc"]);
    let uses = ["a.tiny:2 #«Pear»", "b.tiny:2 😀 *«Pear»", "lib/x.inc:2 😀 #«Pear»", "y.inc:1 é let «Pear»"];
    let renamed = json!({
        "a.tiny": "use lib/x.inc\n#Fig\n",
        "b.tiny": "use lib/x.inc\n😀 *Fig\n",
        "lib/x.inc": "use ../y.inc\r\n😀 #Fig\r\n",
        "y.inc": "é let Fig",
    });
    for file in ["a.tiny", "lib/x.inc", "y.inc"] {
        assert_eq!(project.locations("references", file, "P^ear"), uses);
        assert_eq!(json!(project.rename(file, "P^ear", "Fig")), renamed);
    }
    project.finish().unwrap();
}

#[test]
fn a_rename_that_would_leave_an_includer_behind_is_refused() {
    let mut project = project(&[&SHARED[..], &[("c.tiny", "use y.inc\nPear !\n")]].concat());
    project.open("a.tiny");
    let refusal = project.refused_rename("a.tiny", "P^ear", "Fig");
    assert_eq!(refusal, "cannot rename: c.tiny has an error to mend first: no shouting");
    project.finish().unwrap();
}

#[test]
fn a_source_that_is_also_included_is_renamed_in_both_roles() {
    let mut project = project(&[("a.tiny", "let Pear\n"), ("b.tiny", "use a.tiny\n#Pear\n")]);
    project.open("a.tiny");
    let renamed = project.rename("a.tiny", "P^ear", "Fig");
    assert_eq!(json!(renamed), json!({ "a.tiny": "let Fig\n", "b.tiny": "use a.tiny\n#Fig\n" }));
    project.finish().unwrap();
}

#[test]
fn errors_show_in_the_header_with_their_chain_and_at_the_directive() {
    let mut project =
        project(&[("a.tiny", "let x\nuse x.inc\n"), ("x.inc", "use y.inc\n"), ("y.inc", "x 😀 #y\n")]);
    let chain = ["included from here: x.inc:1 «use y.inc»", "included from here: a.tiny:2 «use x.inc»"];
    project.open("a.tiny");
    let shown = project.expect_diagnostics("y.inc", &["1 x 😀 #«y»"]);
    assert_eq!(related(&project, &shown[0]), chain);
    let shown = project.expect_diagnostics("a.tiny", &["2 «use x.inc»"]);
    assert_eq!(shown[0]["message"], "in y.inc: unknown");
    assert_eq!(related(&project, &shown[0]), ["the error is here: y.inc:1 x 😀 #«y»"]);

    // None of these edits is saved.
    project.open("y.inc");
    project.edit("y.inc", "#y", "!");
    let shown = project.expect_diagnostics("y.inc", &["1 x 😀 «!»"]);
    assert_eq!(
        (&shown[0]["message"], related(&project, &shown[0])),
        (&json!("no shouting"), chain.map(String::from).into())
    );
    project.edit("y.inc", "!", "x");
    project.expect_diagnostics("a.tiny", &[]);
    project.expect_diagnostics("y.inc", &[]);
    project.close("y.inc");
    project.expect_diagnostics("y.inc", &["1 x 😀 #«y»"]);
    project.close("a.tiny");
    project.expect_diagnostics("y.inc", &[]);
    project.finish().unwrap();
}

#[test]
fn what_was_pushed_for_a_header_is_taken_back_once_the_editor_pulls_it() {
    let server = toy_server::start_claiming(json!({ "diagnosticProvider": {} }));
    let mut project =
        Project::served_by(tiny_proxy(), &[("a.tiny", "use x.inc\n"), ("x.inc", "!\n")], server);
    let mut can = capabilities("utf-16");
    can["textDocument"]["diagnostic"] = json!({});
    can["workspace"]["diagnostics"] = json!({ "refreshSupport": true });
    project.initialize(can);
    project.open("a.tiny");
    project.expect_diagnostics("x.inc", &["1 «!»"]);

    project.open("x.inc");
    let about = project.about("x.inc");
    let pulled = project.ask("textDocument/diagnostic", about);
    assert_eq!(project.ranges("x.inc", &pulled["items"]), ["1 «!»"]);
    let uri = project.uri("x.inc");
    project.take(|message| message["params"] == json!({ "uri": uri, "diagnostics": [] }));

    project.close("x.inc");
    project.expect_diagnostics("x.inc", &["1 «!»"]);
    project.finish().unwrap();
}

#[test]
fn an_error_in_a_macro_names_the_call() {
    let mut project = project(&[("a.tiny", "use m.inc\n  ^\n"), ("m.inc", "<lost>\n")]);
    project.open("a.tiny");
    let shown = project.expect_diagnostics("m.inc", &["1 <«lost»>"]);
    assert_eq!(related(&project, &shown[0]), ["expanded from here: a.tiny:2 «^»"]);
    project.expect_diagnostics("a.tiny", &["2 «^»"]);
    project.finish().unwrap();
}

#[test]
fn a_header_is_served_while_nothing_that_includes_it_is_open() {
    let files = [("a.tiny", "let x\nuse _h.tiny\n"), ("_h.tiny", "#x y\n")];
    let proxy = tiny_proxy().headers(|path| path.ends_with("_h.tiny"));
    let mut project = started(proxy, &files, toy_server::start());
    project.open("_h.tiny");
    project.expect_diagnostics("_h.tiny", &["1 #x «y»"]);
    assert_eq!(project.locations("definition", "_h.tiny", "#^x"), ["a.tiny:1 let «x»"]);
    let actions = project.code_actions("_h.tiny", "y");
    assert_eq!(json!(project.outcome(&actions[1]["edit"])), json!({ "_h.tiny": "#x zero\n" }));
    project.edit("_h.tiny", "#x y", "z\n#x");
    project.expect_diagnostics("_h.tiny", &["1 «z»"]);
    project.open("a.tiny");
    project.expect_diagnostics("a.tiny", &["2 «use _h.tiny»"]);
    project.finish().unwrap();
}

#[test]
fn a_missing_file_outside_the_workspace_is_noticed_when_it_appears() {
    let outside = tempfile::tempdir().unwrap();
    let header = outside.path().join("x.inc");
    let directive = format!("use {}", header.display());
    let mut project = project(&[("a.tiny", &format!("{directive}\nx\n"))]);
    project.open("a.tiny");
    project.expect_diagnostics("a.tiny", &[&format!("1 «{directive}»")]);
    for (text, expected) in [("", &["2 «x»"][..]), ("let x\n", &[])] {
        fs::write(&header, text).unwrap();
        project.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        project.expect_diagnostics("a.tiny", expected);
    }
    project.finish().unwrap();
}

#[test]
#[ignore = "needs clangd"]
fn clangd_works_across_a_header() {
    let header = "struct box { int width; };\nstatic int area(struct box b) { return b.width; }\n";
    let files = [
        ("a.dc", "use inc/box.dh\nint one(struct box b) { return area(b); }\n"),
        ("b.dc", "use inc/box.dh\nint two(struct box b) { return area(b) + b.width; }\n"),
        ("inc/box.dh", header),
    ];
    let mut clangd = Command::new("clangd");
    clangd.arg("--log=error");
    let mut project = started(proxy("dc", "c", including()), &files, Server::command(clangd));

    project.open("inc/box.dh");
    let width = project.locations("definition", "inc/box.dh", "b.wi^dth");
    assert_eq!(width, ["inc/box.dh:1 struct box { int «width»; };"]);
    let about = project.about("inc/box.dh");
    let symbols = project.ask("textDocument/documentSymbol", about);
    assert_eq!(Vec::from_iter(list(&symbols).iter().map(|it| &it["name"])), ["box", "area"]);
    project.edit("inc/box.dh", "b.width", "b.height");
    project.expect_diagnostics("inc/box.dh", &["2 static int area(struct box b) { return b.«height»; }"]);
    project.close("inc/box.dh");

    project.open("a.dc");
    let area = project.locations("definition", "a.dc", "ar^ea");
    assert_eq!(area, ["inc/box.dh:2 static int «area»(struct box b) { return b.width; }"]);
    assert_eq!(project.locations("references", "a.dc", "ar^ea").len(), 3);
    let renamed = project.rename("a.dc", "ar^ea", "size");
    assert_eq!(renamed, files.map(|(name, text)| (name.to_owned(), text.replace("area", "size"))).into());
    project.finish().unwrap();
}
