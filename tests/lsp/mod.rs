//! `reweave lsp`, driven by a scripted editor and by Neovim, with real servers behind it.

#[path = "../../crates/reweave-lsp/tests/it/client.rs"]
mod client;
mod editing;
mod lifetime;
mod neovim;
mod reading;
mod typing;

use std::ops::{Deref, DerefMut};
use std::panic::{self, AssertUnwindSafe};
use std::process::{Child, ExitStatus, Stdio};
use std::{env, fs};

use serde_json::Value;
use test_support::tool;

use self::client::{Client, capabilities};
use crate::harness::Sandbox;

const SHAPES: &str = "\
class Named:
    name: str = 'n'


class Sized:
    size: int = 1


def area(width: int, height: int) -> int:
    return width * height
";

/// Every line is below a preamble. The names `Nope`, `Absent` and `unset` are unknown.
const APP: &str = "\
'''An application.'''
from shapes import Named, Sized, area

LIMIT = 3


def both(thing: Named & Sized, bad: Named & Nope) -> (owner: Named, lost: Absent):
    raise ValueError(thing, bad)


def fill(first: int, items=[area(LIMIT, 2), unset]):
    return ('é😀', LIMIT, first, items)


def pick(given: Named | None):
    chosen = given ?? Named()
    return ('😀', chosen.name, area(1, 2))
";

type Check = fn(&mut Editor);

/// A server is slow to start, so one serves all checks. Each works on files of its own, or only reads.
const CHECKS: [Check; 17] = [
    reading::diagnostics,
    reading::hover,
    reading::types_read_as_they_were_written,
    reading::definitions,
    reading::references_and_highlights,
    reading::equal_types_that_share_a_class,
    reading::symbols,
    reading::semantic_tokens_and_inlay_hints,
    typing::signature_help,
    typing::completion,
    typing::auto_imports,
    typing::while_a_file_does_not_parse,
    typing::two_hundred_rapid_edits,
    typing::an_unsaved_edit_shows_in_importers,
    editing::renames_give_programs_that_run,
    editing::renames_of_generated_text_are_refused,
    editing::quick_fixes,
];

fn check_all(server: Backend, encoding: &str, line_end: &'static str) {
    let mut editor = Editor::start(server, line_end, capabilities(encoding));
    editor.open("app.by");
    // Each failure has printed its place and its reason.
    let failures =
        CHECKS.iter().filter(|check| panic::catch_unwind(AssertUnwindSafe(|| check(&mut editor))).is_err());
    assert_eq!(failures.count(), 0);
    editor.shut_down();
    assert!(editor.end().success());
}

#[test]
#[ignore = "needs ty"]
fn ty_in_utf16_with_crlf() {
    check_all(Backend::Ty, "utf-16", "\r\n");
}

#[test]
#[ignore = "needs ty"]
fn ty_in_utf8() {
    check_all(Backend::Ty, "utf-8", "\n");
}

#[test]
#[ignore = "needs pyright"]
fn pyright_in_utf16() {
    check_all(Backend::Pyright, "utf-16", "\n");
}

#[test]
#[ignore = "needs pyright"]
fn pyright_in_utf8_with_crlf() {
    check_all(Backend::Pyright, "utf-8", "\r\n");
}

#[derive(Clone, Copy, PartialEq)]
enum Backend {
    Ty,
    Pyright,
    /// A command that needs no outside tool.
    Other(&'static [&'static str]),
}

impl Backend {
    fn command_line(self) -> Vec<String> {
        let server = match self {
            Self::Ty => return vec!["lsp".to_owned()],
            Self::Pyright => vec![tool("pyright-langserver").display().to_string(), "--stdio".to_owned()],
            Self::Other(words) => words.iter().map(ToString::to_string).collect(),
        };
        ["lsp", "--"].map(String::from).into_iter().chain(server).collect()
    }
}

/// `PATH` with the tools in front: ty, and the Python that pyright asks.
fn path_with_tools() -> std::ffi::OsString {
    let path = env::var_os("PATH").unwrap_or_default();
    env::join_paths([test_support::venv().join("bin")].into_iter().chain(env::split_paths(&path))).unwrap()
}

/// The binary, serving the folder [`PROJECT`] of a sandbox, with `temp` as its temporary folder.
struct Editor {
    client: Client,
    process: Child,
    sandbox: Sandbox,
    server: Backend,
    line_end: &'static str,
}

const PROJECT: &str = "my projéct #1";

impl Editor {
    fn start(server: Backend, line_end: &'static str, capabilities: Value) -> Self {
        let sandbox = Sandbox::new();
        fs::create_dir(sandbox.path("temp")).unwrap();
        let mut command = sandbox.command(&[]);
        command.args(server.command_line()).env("TMPDIR", sandbox.path("temp"));
        if !matches!(server, Backend::Other(_)) {
            command.env("PATH", path_with_tools());
        }
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let client = Client::new(
            &sandbox.path(PROJECT),
            process.stdout.take().unwrap(),
            process.stdin.take().unwrap(),
        );
        let mut editor = Self { client, process, sandbox, server, line_end };
        editor.save("shapes.by", SHAPES);
        editor.save("app.by", APP);
        editor.initialize(capabilities);
        editor
    }

    /// A text with this project's line ends.
    fn lines(&self, text: &str) -> String {
        text.replace("\r\n", "\n").replace('\n', self.line_end)
    }

    fn save(&self, file: &str, text: &str) {
        self.sandbox.write(&format!("{PROJECT}/{file}"), self.lines(text));
    }

    fn create(&mut self, file: &str, text: &str) {
        self.save(file, text);
        self.open(file);
    }

    fn shadows(&self) -> usize {
        let names = fs::read_dir(self.sandbox.path("temp")).unwrap().map(|entry| entry.unwrap().file_name());
        names.filter(|name| name.to_string_lossy().starts_with("reweave")).count()
    }

    /// Waits for the process, which must leave no shadow behind.
    fn end(&mut self) -> ExitStatus {
        let status = self.process.wait().unwrap();
        assert_eq!(self.shadows(), 0);
        status
    }
}

/// After a failure too: the proxy ends with its input, and stops its server.
impl Drop for Editor {
    fn drop(&mut self) {
        self.client.output = Box::new(std::io::sink());
        self.process.wait().ok();
    }
}

impl Deref for Editor {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl DerefMut for Editor {
    fn deref_mut(&mut self) -> &mut Client {
        &mut self.client
    }
}
