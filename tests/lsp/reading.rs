//! Requests that only read `app.by`.

use serde_json::{Value, json};

use super::client::{capabilities, list};
use super::{Backend, Editor};

const UNKNOWN_NAMES: [&str; 3] = [
    "7 def both(thing: Named & Sized, bad: Named & «Nope») -> (owner: Named, lost: Absent):",
    "7 def both(thing: Named & Sized, bad: Named & Nope) -> (owner: Named, lost: «Absent»):",
    "11 def fill(first: int, items=[area(LIMIT, 2), «unset»]):",
];

pub(super) fn diagnostics(editor: &mut Editor) {
    editor.expect_diagnostics("app.by", &UNKNOWN_NAMES);
}

#[test]
#[ignore = "needs ty"]
fn an_editor_that_pulls_is_told_when_to() {
    let mut capabilities = capabilities("utf-16");
    capabilities["textDocument"]["diagnostic"] = json!({});
    capabilities["workspace"]["diagnostics"] = json!({ "refreshSupport": true });
    let mut editor = Editor::start(Backend::Ty, "\n", capabilities);
    assert_eq!(editor.capabilities["diagnosticProvider"]["interFileDependencies"], true);
    editor.open("app.by");
    let pull = |editor: &mut Editor| {
        editor.take(|message| message["method"] == "workspace/diagnostic/refresh");
        let params = editor.about("app.by");
        let report = editor.ask("textDocument/diagnostic", params);
        editor.ranges("app.by", &report["items"])
    };
    assert_eq!(pull(&mut editor), UNKNOWN_NAMES);
    editor.edit("app.by", "LIMIT = 3", "LIMIT = 3 ?? )");
    assert_eq!(pull(&mut editor), ["4 LIMIT = 3 ?? «)»"]);
    assert!(editor.log.iter().all(|message| message["method"] != "textDocument/publishDiagnostics"));
}

pub(super) fn hover(editor: &mut Editor) {
    for (cursor, range, word) in [
        (
            "Named & Si^zed",
            "7 def both(thing: Named & «Sized», bad: Named & Nope) -> (owner: Named, lost: Absent):",
            "Sized",
        ),
        (
            "owner: Named^",
            "7 def both(thing: Named & Sized, bad: Named & Nope) -> (owner: «Named», lost: Absent):",
            "Named",
        ),
        ("[^area(", "11 def fill(first: int, items=[«area»(LIMIT, 2), unset]):", "height: int"),
        ("chosen.na^me", "17 return ('😀', chosen.«name», area(1, 2))", "str"),
    ] {
        let hover = editor.ask_at("hover", "app.by", cursor);
        assert!(
            hover["contents"]["value"].as_str().is_some_and(|text| text.contains(word)),
            "{cursor}: {hover}"
        );
        assert_eq!(editor.show("app.by", &hover["range"]), range);
    }
}

pub(super) fn types_read_as_they_were_written(editor: &mut Editor) {
    let text = "\
def pick[T](pair: (left: T, n: int), then: (T, *, again: bool) -> None) -> T: return pair.left
def grow(items: list[int] = list()) -> int: return len(items)
point = (x=grow(), y=[grow()])
wrong: str = point
";
    editor.create("written.by", text);
    for (cursor, parts) in [
        ("def ^pick", &["pair: (left: T", "again: bool) -> None"][..]),
        ("def ^grow", &["items: list[int] = ..."]),
        ("= ^point", &["(x: int, y: list[int])"]),
    ] {
        let hover = editor.ask_at("hover", "written.by", cursor)["contents"].to_string();
        assert!(parts.iter().all(|part| hover.contains(part)) && !hover.contains("_by_"), "{hover}");
    }
    let message = editor.expect_diagnostics("written.by", &["4 wrong: str = «point»"]).to_string();
    assert!(message.contains("(x: int, y: list[int])") && !message.contains("_by_"), "{message}");
}

pub(super) fn definitions(editor: &mut Editor) {
    for (feature, cursor, target) in [
        ("definition", "Named & ^Sized", "shapes.by:5 class «Sized»:"),
        ("definition", "owner: ^Named", "shapes.by:1 class «Named»:"),
        ("definition", "area(LIMIT^, 2)", "app.by:4 «LIMIT» = 3"),
        ("definition", "'é😀', ^LIMIT", "app.by:4 «LIMIT» = 3"),
        ("definition", "?? ^Named", "shapes.by:1 class «Named»:"),
        ("declaration", "^area(1, 2)", "shapes.by:9 def «area»(width: int, height: int) -> int:"),
        ("typeDefinition", "^chosen.name", "shapes.by:1 class «Named»:"),
    ] {
        assert_eq!(editor.locations(feature, "app.by", cursor), [target], "{feature} at {cursor}");
    }
    let outside = editor.locations("definition", "app.by", "^ValueError");
    assert!(outside[0].contains("builtins.pyi:") && outside[0].contains("class «ValueError»"), "{outside:?}");
}

pub(super) fn references_and_highlights(editor: &mut Editor) {
    assert_eq!(
        editor.locations("references", "app.by", "area(^LIMIT"),
        [
            "app.by:11 def fill(first: int, items=[area(«LIMIT», 2), unset]):",
            "app.by:12 return ('é😀', «LIMIT», first, items)",
            "app.by:4 «LIMIT» = 3",
        ]
    );
    assert_eq!(
        editor.locations("references", "app.by", "& ^Sized"),
        [
            "app.by:2 from shapes import Named, «Sized», area",
            "app.by:7 def both(thing: Named & «Sized», bad: Named & Nope) -> (owner: Named, lost: Absent):",
            "shapes.by:5 class «Sized»:",
        ]
    );
    let copied_twice = editor.ask_at("documentHighlight", "app.by", "^given ??");
    assert_eq!(
        editor.ranges("app.by", &copied_twice),
        ["15 def pick(«given»: Named | None):", "16 chosen = «given» ?? Named()"]
    );
    let guarded = editor.ask_at("documentHighlight", "app.by", "first, ^items)");
    assert_eq!(
        editor.ranges("app.by", &guarded),
        [
            "11 def fill(first: int, «items»=[area(LIMIT, 2), unset]):",
            "12 return ('é😀', LIMIT, first, «items»)"
        ]
    );
}

pub(super) fn equal_types_that_share_a_class(editor: &mut Editor) {
    editor.create("twins.by", "class Leaf: ...\na: (x: Leaf)\nb: ( x : Leaf, )\n");
    let (declared, first, second) = ("1 class «Leaf»: ...", "2 a: (x: «Leaf»)", "3 b: ( x : «Leaf», )");
    assert_eq!(editor.locations("definition", "twins.by", "Le^af,"), [format!("twins.by:{declared}")]);
    assert_eq!(
        editor.locations("references", "twins.by", "class ^Leaf"),
        [declared, first, second].map(|it| format!("twins.by:{it}"))
    );
    let hover = editor.ask_at("hover", "twins.by", "Leaf^,");
    assert_eq!(editor.show("twins.by", &hover["range"]), second);
}

pub(super) fn symbols(editor: &mut Editor) {
    editor.create("outline.by", "'😀'; let top = 1\nprivate def hidden(a=[]) -> (x: int):\n    return (1,)\ndata class Box[T]:\n    item: T\n");
    let params = editor.about("outline.by");
    let symbols = editor.ask("textDocument/documentSymbol", params);
    let show = |symbol: &Value| {
        format!("{} {}", symbol["name"], editor.show("outline.by", &symbol["selectionRange"]))
    };
    let mut outline: Vec<_> = list(&symbols).iter().map(show).collect();
    outline.sort();
    assert_eq!(
        outline,
        [
            "\"Box\" 4 data class «Box»[T]:",
            "\"hidden\" 2 private def «hidden»(a=[]) -> (x: int):",
            "\"top\" 1 '😀'; let «top» = 1",
            "\"x\" 2 private def hidden(a=[]) -> («x»: int):",
        ]
    );

    let found = editor.ask("workspace/symbol", json!({ "query": "Sized" }));
    let found: Vec<_> = list(&found).iter().map(|symbol| editor.show_location(&symbol["location"])).collect();
    assert!(
        found
            .iter()
            .any(|it| it.starts_with("shapes.by:5 «class Sized:") || it == "shapes.by:5 class «Sized»:"),
        "{found:?}"
    );
    let generated = editor.ask("workspace/symbol", json!({ "query": "_by_" }));
    assert!(!generated.to_string().contains("_by_"), "{generated}");
}

pub(super) fn semantic_tokens_and_inlay_hints(editor: &mut Editor) {
    if editor.server == Backend::Pyright {
        let offers = &editor.capabilities;
        return assert!(offers["semanticTokensProvider"].is_null() && offers["inlayHintProvider"].is_null());
    }
    let mut params = editor.about("app.by");
    let data: Vec<u64> =
        serde_json::from_value(editor.ask("textDocument/semanticTokens/full", params.clone())["data"].take())
            .unwrap();
    let (mut line, mut column, mut tokens) = (0, 0, Vec::new());
    for &[lines, columns, len, kind, _] in data.as_chunks().0 {
        (line, column) = (line + lines, if lines == 0 { column + columns } else { columns });
        let range = json!({ "start": { "line": line, "character": column }, "end": { "line": line, "character": column + len } });
        let kind = &editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"][kind as usize];
        tokens.push(format!("{} {}", kind.as_str().unwrap(), editor.show("app.by", &range)));
    }
    for expected in [
        "class 7 def both(thing: Named & «Sized», bad: Named & Nope) -> (owner: Named, lost: Absent):",
        "class 7 def both(thing: Named & Sized, bad: Named & Nope) -> (owner: «Named», lost: Absent):",
        "function 11 def fill(first: int, items=[«area»(LIMIT, 2), unset]):",
        "parameter 12 return ('é😀', LIMIT, «first», items)",
        "parameter 16 chosen = «given» ?? Named()",
    ] {
        assert_eq!(tokens.iter().filter(|token| *token == expected).count(), 1, "{expected} in {tokens:#?}");
    }

    params["range"] =
        json!({ "start": { "line": 10, "character": 0 }, "end": { "line": 17, "character": 0 } });
    let hints = editor.ask("textDocument/inlayHint", params);
    let as_range = |hint: &Value| json!({ "range": { "start": hint["position"], "end": hint["position"] } });
    assert_eq!(
        editor.ranges("app.by", &list(&hints).iter().map(as_range).collect()),
        [
            "11 def fill(first: int, items=[area(«»LIMIT, 2), unset]):",
            "11 def fill(first: int, items=[area(LIMIT, «»2), unset]):",
            "16 chosen«» = given ?? Named()",
            "17 return ('😀', chosen.name, area(«»1, 2))",
            "17 return ('😀', chosen.name, area(1, «»2))",
        ]
    );
}
