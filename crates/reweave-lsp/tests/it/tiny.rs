//! The language: `#x` is `size(x)`, `*x` is `x + x`, `@x` is `myx`, `%x` is `broken(x)`, and `!` is an error.

use std::fs;
use std::io;
use std::ops::{Deref, DerefMut, Range};
use std::thread::{self, JoinHandle};

use reweave::{Context, FrontEnd, Need, Phase, Pipeline, SyntaxError, TextRange, quote, template};
use reweave_lsp::{Proxy, Server};
use serde_json::json;
use tempfile::TempDir;

use crate::client::{Client, capabilities, list};
use crate::toy_server;

pub(crate) struct Tiny;

impl FrontEnd for Tiny {
    /// Each sign with its operand.
    type Tree = Vec<Range<usize>>;
    type Env = ();

    fn parse(&self, text: &str, (): &(), errors: &mut Vec<SyntaxError>) -> Self::Tree {
        let bang = |(at, _)| SyntaxError::new(TextRange::at((at as u32).into(), 1.into()), "no shouting");
        errors.extend(text.match_indices('!').map(bang));
        let end = |at: usize| text.len() - text[at + 1..].trim_start_matches(char::is_alphabetic).len();
        text.match_indices(['#', '*', '@', '%', '~']).map(|(at, _)| at..end(at)).collect()
    }
}

pub(crate) fn lower(forms: &Vec<Range<usize>>, cx: &mut Context<'_, Tiny>) {
    for form in forms {
        let operand = || quote(form.start + 1..form.end);
        match &cx.text_of(form)[..1] {
            "#" => cx.replace(form, template![Need::new("size", "let size\n"), "size(", operand(), ")"]),
            "*" => cx.replace(form, template![operand(), " + ", operand()]),
            "@" => cx.replace(form, template!["my", operand()]),
            "%" => cx.replace(form, template![Need::new("broken", "lost\n"), "broken(", operand(), ")"]),
            _ => panic!("a fault in the pass"),
        };
    }
}

/// A project with the proxy running on a thread.
pub(crate) struct Project {
    client: Client,
    pub(crate) folder: TempDir,
    proxy: JoinHandle<io::Result<()>>,
}

impl Project {
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        let mut project = Self::uninitialized(files, toy_server::start());
        project.initialize(capabilities("utf-16"));
        project
    }

    pub(crate) fn uninitialized(files: &[(&str, &str)], server: Server) -> Self {
        let pipeline = Pipeline::new().phase(Phase::new("lower", Tiny).pass_fn("signs", lower));
        let proxy = Proxy::new("tiny", "big", move |source| pipeline.with(&()).keep_going(true).run(source));
        Self::served_by(proxy.as_written(|text| text.replace("_made[T]", "{T}").into()), files, server)
    }

    pub(crate) fn served_by(proxy: Proxy, files: &[(&str, &str)], server: Server) -> Self {
        let folder = TempDir::with_prefix("tiny #1 100% é").unwrap();
        for (path, text) in files.iter().map(|(name, text)| (folder.path().join(name), text)) {
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
        }
        let ((input, to_proxy), (from_proxy, output)) = (io::pipe().unwrap(), io::pipe().unwrap());
        let proxy = thread::spawn(move || proxy.serve(input, output, server));
        Self { client: Client::new(folder.path(), from_proxy, to_proxy), folder, proxy }
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.shut_down();
        self.proxy.join().unwrap()
    }

    pub(crate) fn hang_up(self) -> io::Result<()> {
        drop(self.client);
        self.proxy.join().unwrap()
    }
}

impl Deref for Project {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl DerefMut for Project {
    fn deref_mut(&mut self) -> &mut Client {
        &mut self.client
    }
}

#[test]
fn positions_are_the_authors_in_every_encoding() {
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let files = [
            ("a.tiny", "😀 #apple\r\n😀 *pear *apple\r\n"),
            ("b.tiny", "\u{FEFF}é let apple #apple\n"),
            ("c.big", "😀 apple\n"),
        ];
        let mut project = Project::uninitialized(&files, toy_server::start());
        project.initialize(capabilities(encoding));
        assert_eq!(project.capabilities["positionEncoding"], encoding);
        project.open("a.tiny");
        project.expect_diagnostics("a.tiny", &["2 😀 *«pear» *apple"]);
        assert_eq!(project.locations("definition", "a.tiny", "#apple^"), ["b.tiny:1 é let «apple» #apple"]);
        assert_eq!(
            project.locations("references", "a.tiny", "*ap^ple"),
            [
                "a.tiny:1 😀 #«apple»",
                "a.tiny:2 😀 *pear *«apple»",
                "b.tiny:1 é let apple #«apple»",
                "b.tiny:1 é let «apple» #apple",
                "c.big:1 😀 «apple»",
            ]
        );
        // It is declared in the preamble, which has no source.
        assert_eq!(project.locations("definition", "a.tiny", "^#apple"), [""; 0]);
        project.finish().unwrap();
    }
}

#[test]
fn a_rename_changes_each_source_once() {
    let mut project = Project::new(&[("a.tiny", "let x *x #x\n"), ("b.tiny", "#x\n"), ("c.big", "x\n")]);
    project.open("a.tiny");
    // No editor says that this file has changed.
    fs::write(project.folder.path().join("b.tiny"), "\n\n #x\n").unwrap();
    let renamed = project.rename("a.tiny", "*^x", "zed");
    assert_eq!(
        json!(renamed),
        json!({ "a.tiny": "let zed *zed #zed\n", "b.tiny": "\n\n #zed\n", "c.big": "zed\n" })
    );
    project.finish().unwrap();
}

#[test]
fn a_rename_that_cannot_be_carried_is_refused_whole() {
    let mut project = Project::new(&[
        ("a.tiny", "let myx let y let z size\n"),
        ("b.tiny", "\n@x #y\n"),
        ("c.tiny", "z!\n"),
    ]);
    project.open("a.tiny");
    let mut refusal = |cursor, name| project.refused_rename("a.tiny", cursor, name);
    assert_eq!(
        refusal("^myx", "w"),
        "cannot rename: it would change code that `signs` generates for b.tiny:2"
    );
    assert_eq!(
        refusal("^size", "w"),
        "cannot rename: it would change code that `signs` generates for b.tiny:1"
    );
    assert_eq!(refusal("let ^y", "w!"), "cannot rename: it would break a.tiny: no shouting");
    assert_eq!(
        refusal("let ^y", "*w"),
        "cannot rename: it would change the code generated for a.tiny in other ways too"
    );
    assert_eq!(refusal("let ^z", "w"), "cannot rename: c.tiny has an error to mend first: no shouting");
    project.finish().unwrap();
}

#[test]
fn fixes_are_carried_out_of_the_preamble_or_disabled() {
    let mut project = Project::new(&[("a.tiny", "#x\r\n@y\r\n")]);
    project.open("a.tiny");
    project.expect_diagnostics("a.tiny", &["1 #«x»", "2 «@y»"]);
    let actions = project.code_actions("a.tiny", "x");
    let titles: Vec<_> = list(&actions).iter().map(|action| &action["title"]).collect();
    assert_eq!(titles, ["Declare", "Replace", "Show the generated .big"]);
    assert_eq!(project.outcome(&actions[0]["edit"])["a.tiny"], "let x\r\n#x\r\n@y\r\n");
    assert_eq!(project.outcome(&actions[1]["edit"])["a.tiny"], "#zero\r\n@y\r\n");

    let refused = &project.code_actions("a.tiny", "y")[1];
    assert_eq!(refused["disabled"]["reason"], "it would change code that `signs` generates for a.tiny:2");
    assert!(refused["edit"].is_null());
    project.finish().unwrap();
}

#[test]
fn the_transpilers_errors_replace_the_servers() {
    let mut project = Project::new(&[("a.tiny", "let x\nx %x\n")]);
    project.open("a.tiny");
    let shown = project.expect_diagnostics("a.tiny", &["1 «»let x", "2 x «%x»"]);
    assert_eq!(shown[0]["message"], "in generated code: unknown");
    project.edit("a.tiny", "%x", "y !");
    assert_eq!(project.expect_diagnostics("a.tiny", &["2 x y «!»"])[0]["message"], "no shouting");
    project.edit("a.tiny", "!", "~");
    assert_eq!(
        project.expect_diagnostics("a.tiny", &["1 «»let x"])[0]["message"],
        "the transpiler panicked on this text"
    );
    project.edit("a.tiny", "~", "");
    project.expect_diagnostics("a.tiny", &["2 x «y» "]);
    project.close("a.tiny");
    project.expect_diagnostics("a.tiny", &[]);
    project.finish().unwrap();
}
