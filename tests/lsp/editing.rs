//! Requests that change files.

use std::collections::BTreeMap;
use std::process::Command;

use serde_json::{Value, json};
use test_support::{python, stdout_of};

use super::client::{capabilities, list, path_of};
use super::{Backend, Editor};
use crate::harness::Sandbox;

const PROGRAM: [(&str, &str); 4] = [
    ("kit/__init__.py", ""),
    (
        "kit/money.by",
        "\u{FEFF}public data class Coin:\n    worth: int\n\ndef mint(seed: Coin | None, purse=[Coin(1)]):\n    return ['😀', seed ?? Coin(2), *purse]\n",
    ),
    ("plain.py", "from kit.money import Coin\n\nspare = ('😀', Coin(5))\n"),
    (
        "main.by",
        "\
from kit.money import Coin, mint
from plain import spare

def pair(extra: Coin | None) -> (coin: Coin, count: int):
    return extra ?? Coin(3), 1

same: (coin: Coin, count: int) = pair(None)
print(mint(None, purse=[])[1].worth, same.coin.worth, spare[1].worth)
",
    ),
];

fn output_of(changed: &BTreeMap<String, String>) -> String {
    let sandbox = Sandbox::new();
    for (file, text) in PROGRAM {
        sandbox.write(&format!("src/{file}"), changed.get(file).map_or(text, String::as_str));
    }
    sandbox.run(&["build", "src", "-o", "out"]).success();
    stdout_of(Command::new(python("3.11")).arg(sandbox.path("out/main.py")))
}

pub(super) fn renames_give_programs_that_run(editor: &mut Editor) {
    PROGRAM.iter().for_each(|(file, text)| editor.save(file, text));
    editor.open("main.by");
    let prepared = editor.ask_at("prepareRename", "main.by", "return ex^tra");
    assert_eq!(
        editor.show("main.by", prepared.get("range").unwrap_or(&prepared)),
        "5 return «extra» ?? Coin(3), 1"
    );

    for (cursor, old, files) in [
        // It is copied twice.
        ("return ^extra", "extra", &["main.by"][..]),
        // In unopened files, in `__all__`, in a moved default, and in two tuple types that share a class.
        ("-> (coin: ^Coin", "Coin", &["kit/money.by", "main.by", "plain.py"]),
        // The server sees only the first of those types.
        ("same: (^coin", "coin", &["main.by"]),
        // A guard is generated from it.
        ("^purse=[]", "purse", &["kit/money.by", "main.by"]),
    ] {
        let changed = editor.rename("main.by", cursor, "renamed");
        let expected = files.iter().map(|file| (file.to_string(), editor.text(file).replace(old, "renamed")));
        assert_eq!(changed, expected.collect());
        assert_eq!(output_of(&changed), "2 3 5\n");
    }
}

pub(super) fn renames_of_generated_text_are_refused(editor: &mut Editor) {
    editor.create(
        "secret.by",
        "private def helper(): ...\nhelper()\ndef same[T](x: T) -> T: return x\nfree = 1\n",
    );
    editor.create("spy.by", "from secret import _helper\n");
    for (file, cursor, reason) in [
        ("secret.by", "def ^helper", "code that `visibility` generates for secret.by:1"),
        ("spy.by", "^_helper", "code that `visibility` generates for secret.by:1"),
        ("secret.by", "x: ^T", "code that `type-params` generates for secret.by:3"),
    ] {
        assert_eq!(
            editor.refused_rename(file, cursor, "other"),
            format!("cannot rename: it would change {reason}")
        );
    }
    let params = editor.at("secret.by", "def ^helper", json!({}));
    assert_eq!(editor.refusal("textDocument/prepareRename", params), "cannot rename: `_helper` is generated");
    assert!(editor.refused_rename("secret.by", "^free", "not free").starts_with("cannot rename: "));
}

fn action<'a>(actions: &'a Value, title: &str) -> &'a Value {
    let is_it = |action: &&Value| action["title"].as_str().unwrap().contains(title);
    list(actions).iter().find(is_it).unwrap_or_else(|| panic!("no {title:?} in {actions:#}"))
}

pub(super) fn quick_fixes(editor: &mut Editor) {
    let text = "'''Doc.'''\ndef f(a: int & str, b=[lost]):\n    return '😀', area(1, 2)\n";
    editor.create("fix.by", text);
    editor
        .expect_diagnostics("fix.by", &["2 def f(a: int & str, b=[«lost»]):", "3 return '😀', «area»(1, 2)"]);
    let actions = editor.code_actions("fix.by", "area");
    if editor.server == Backend::Pyright {
        // It has no quick fixes.
        return assert_eq!(list(&actions).len(), 1, "{actions:#}");
    }
    let outcome = |title| editor.outcome(&action(&actions, title)["edit"])["fix.by"].clone();
    assert_eq!(
        outcome("import shapes.area"),
        editor.lines(&text.replace("def f", "from shapes import area\ndef f"))
    );
    assert_eq!(
        outcome("Ignore"),
        editor.lines(&text.replace("2)", "2)  # ty: ignore[unresolved-reference]"))
    );

    // The comment would go on the line of the generated guard.
    let actions = editor.code_actions("fix.by", "lost");
    let refused = action(&actions, "Ignore");
    assert!(
        refused["edit"].is_null() && refused["disabled"]["reason"].as_str().unwrap().starts_with("it would "),
        "{refused}"
    );
}

#[test]
fn the_generated_python_is_what_would_be_built() {
    let mut editor = Editor::start(Backend::Other(&["./none"]), "\n", capabilities("utf-16"));
    editor.open("app.by");
    let actions = editor.code_actions("app.by", "unset");
    editor.ask("workspace/executeCommand", action(&actions, "Show the generated .py")["command"].clone());
    let shown = editor.take(|message| message["method"] == "window/showDocument")["params"].take();
    let file = path_of(&shown["uri"]).display().to_string();
    assert_eq!(editor.text(&file), editor.sandbox.run_with_stdin(&["transpile", "-"], super::APP).success());
    assert!(editor.show(&file, &shown["selection"]).contains("items = ([area(LIMIT, 2), «»unset]) if"));
}

#[test]
fn python_is_converted_whole_or_by_selection() {
    let text = "\
from typing import Callable, final

def first(a, b):
    return ('😀', a if a is not None else b)

@final
class Hook:
    call: Callable[[int], str]
    def grow(self, seen=[]): ...
";
    let mut editor = Editor::start(Backend::Other(&["./none"]), "\r\n", capabilities("utf-16"));
    editor.create("old.py", text);
    let convert = |editor: &mut Editor, selection, title| {
        let action = action(&editor.code_actions("old.py", selection), title).clone();
        let files = editor.outcome(&action["edit"]);
        assert_eq!(files.keys().collect::<Vec<_>>(), ["old.by"]);
        (files["old.by"].clone(), action)
    };
    for (selection, old, new) in [
        ("not None", "a if a is not None else b", "a ?? b"),
        ("[int]", "Callable[[int], str]", "(int) -> str"),
    ] {
        assert_eq!(convert(&mut editor, selection, "selection").0, editor.lines(&text.replace(old, new)));
    }
    let (whole, action) = convert(&mut editor, "first", "file");
    assert_eq!(
        whole,
        editor.sandbox.run_with_stdin(&["transpile", "--reverse", "-"], editor.lines(text)).success()
    );
    assert!(whole.contains("final class Hook"));

    editor.ask("workspace/executeCommand", action["command"].clone());
    editor.take(|message| {
        message["params"]["message"].as_str().is_some_and(|text| text.contains("mutable-defaults"))
    });
}
