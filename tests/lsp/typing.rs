//! What happens while the author types.

use serde_json::Value;

use super::Editor;
use super::client::list;

fn labels(completions: &Value) -> Vec<&str> {
    list(&completions["items"]).iter().map(|item| item["label"].as_str().unwrap()).collect()
}

pub(super) fn signature_help(editor: &mut Editor) {
    for cursor in ["area(LIMIT, ^2)", "area(1, ^2)"] {
        let help = editor.ask_at("signatureHelp", "app.by", cursor);
        let signature = &help["signatures"][0];
        assert!(signature["label"].as_str().unwrap().contains("(width: int, height: int)"), "{help}");
        assert_eq!(signature.get("activeParameter").unwrap_or(&help["activeParameter"]), 1);
    }
}

pub(super) fn completion(editor: &mut Editor) {
    let text = "\
from shapes import Named, Sized
private def helper(): ...
def use(a: Named & Siz, b: Named | None, c=[Named().na]) -> (x: Nam):
    print('😀', b?.nam, _hel, _by)
_by_hand = 1
";
    editor.create("complete.by", text);
    for (cursor, wanted) in
        [("& Siz^,", "Sized"), ("().na^]", "name"), ("?.nam^,", "name"), ("_hel^,", "helper")]
    {
        let completions = editor.ask_at("completion", "complete.by", cursor);
        assert!(labels(&completions).contains(&wanted), "{cursor}: {:?}", labels(&completions));
    }
    assert!(labels(&editor.ask_at("completion", "complete.by", "x: Nam^)")).contains(&"Named"));
    let completions = editor.ask_at("completion", "complete.by", "_by^)");
    let prefixed: Vec<_> =
        labels(&completions).into_iter().filter(|label| label.starts_with("_by_")).collect();
    assert_eq!(prefixed, ["_by_hand"]);

    let completions = editor.ask_at("completion", "complete.by", "b?.nam^");
    let item = list(&completions["items"]).iter().find(|item| item["label"] == "name").unwrap();
    let resolved = editor.ask("completionItem/resolve", item.clone());
    assert!(resolved["label"] == "name" && resolved.to_string().contains("str"), "{resolved}");
}

/// Servers put the first import into the preamble, which has the second already, under another name.
pub(super) fn auto_imports(editor: &mut Editor) {
    let (header, body) = (
        "# A comment.\n'''A docstring.'''\n",
        "let pair: (a: int, b: str) = (1, '')\ndef f(a=[]): return a\nare\nTypeVa\n",
    );
    editor.create("imports.by", &[header, body].concat());
    for (cursor, name, import) in [
        ("are^", "area", "from shapes import area\n"),
        ("TypeVa^", "TypeVar", "from typing import TypeVar\n"),
    ] {
        // pyright offers only what it has read, and forgets that at some time after a file appears.
        let offers = |_| {
            assert!(!editor.locations("definition", "app.by", "^area(1, 2)").is_empty());
            let completions = editor.ask_at("completion", "imports.by", cursor);
            let items = list(&completions["items"])
                .iter()
                .filter(|item| item["label"].as_str().unwrap().split(' ').next() == Some(name));
            Vec::from_iter(items.map(|item| editor.edited("imports.by", &item["additionalTextEdits"])))
        };
        let outcomes = (0..20).map(offers).find(|outcomes| !outcomes.is_empty()).unwrap_or_default();
        assert!(outcomes.contains(&editor.lines(&[header, import, body].concat())), "{name}: {outcomes:#?}");
    }
}

pub(super) fn while_a_file_does_not_parse(editor: &mut Editor) {
    editor.create("broken.by", "import os\nx: int & str\ndef f(a=[]):\n    return a ?? nothing\nend = 1\n");
    editor.expect_diagnostics("broken.by", &["4 return a ?? «nothing»"]);
    // The old map would put the cursor three lines off.
    let typed = editor.lines("\n\n\nhere = '😀'; os.\nprint(here, here?.)\n");
    editor.edit("broken.by", "end = 1", &typed);
    assert!(labels(&editor.ask_at("completion", "broken.by", "os.^")).contains(&"getcwd"));
    assert!(labels(&editor.ask_at("completion", "broken.by", "here?.^")).contains(&"upper"));
    assert_eq!(
        editor.locations("definition", "broken.by", "print(^here"),
        ["broken.by:8 «here» = '😀'; os."]
    );
    let params = editor.about("broken.by");
    let report = editor.ask("textDocument/diagnostic", params);
    assert!(
        !list(&report["items"]).is_empty()
            && list(&report["items"]).iter().all(|it| it["source"] == "reweave"),
        "{report}"
    );
    assert!(
        editor
            .refused_rename("broken.by", "print(^here", "there")
            .contains("broken.by has an error to mend first")
    );

    editor.edit("broken.by", "os.", "os.sep");
    editor.edit("broken.by", "?.)", "?.upper)");
    editor.expect_diagnostics("broken.by", &["4 return a ?? «nothing»"]);
}

pub(super) fn two_hundred_rapid_edits(editor: &mut Editor) {
    editor.create("rapid.by", "# top\nprint('😀', None ?? v0)\n");
    // Lines come, and so does a preamble; half of the texts do not parse.
    for round in 0..50 {
        let line = editor.lines(&format!("# top\ndef f{round}(a=[]) -> (n{round}: int): return (@,)"));
        editor.edit("rapid.by", "# top", &line);
        editor.edit("rapid.by", &format!("?? v{round})"), "?? )");
        editor.edit("rapid.by", "@", "len(a)");
        editor.edit("rapid.by", "?? )", &format!("?? v{})", round + 1));
    }
    editor.expect_diagnostics("rapid.by", &["52 print('😀', None ?? «v50»)"]);
}

pub(super) fn an_unsaved_edit_shows_in_importers(editor: &mut Editor) {
    editor.create("library.by", "let answer = 42\n");
    editor.create("user.py", "from library import answer\nprint('😀', answer, oops)\n");
    editor.expect_diagnostics("user.py", &["2 print('😀', answer, «oops»)"]);
    editor.edit("library.by", "answer", "question");
    editor
        .expect_diagnostics("user.py", &["1 from library import «answer»", "2 print('😀', answer, «oops»)"]);
}
