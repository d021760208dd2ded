//! Linking comments, URLs and debug ids.

use std::path::Path;

use reweave_formats::{CommentSigns, CommentStyle, DebugId, Links, SourceMap, relative_url};
use serde_json::json;

fn with_source(root: &str, source: &str) -> SourceMap {
    SourceMap::from_json(
        &json!({"version": 3, "sourceRoot": root, "sources": [source], "mappings": ""}).to_string(),
    )
    .unwrap()
}

#[test]
fn comments_are_found_only_where_they_can_be_trusted() {
    let cases = [
        ("f()\n//# sourceMappingURL=a.map", Some("a.map")),
        ("f()\r\n  //@sourceMappingURL=a.map \r\n\r\n// bye\r\n", Some("a.map")),
        ("//# sourceMappingURL=old.map\u{2028}//# sourceMappingURL=a.map", Some("a.map")),
        ("a{}\n/*# sourceMappingURL=a.map */\n", Some("a.map")),
        ("a{}/*# sourceMappingURL=a.map*/", Some("a.map")),
        ("pass\r# sourceMappingURL=a.map\r", Some("a.map")),
        ("//# sourceMappingURL=a.map\nf()", None),
        ("s = `\n//# sourceMappingURL=a.map\n//`", None),
        ("/*\n//# sourceMappingURL=a.map\n// */", None),
        ("// sourceMappingURL=a.map", None),
        ("//# sourceMappingURL=a b.map", None),
        ("", None),
        ("select 1;\n--# sourceMappingURL=a.map\n-- bye", Some("a.map")),
        ("<p/><!--# sourceMappingURL=a.map -->", Some("a.map")),
        ("//# sourceMappingURL=a.map\n--x", None),
        ("f() # sourceMappingURL=a.map", None),
        ("s = ' # sourceMappingURL=a.map'", None),
    ];
    for (text, url) in cases {
        assert_eq!(Links::find(text).map_url(), url, "{text:?}");
    }
}

#[test]
fn links_come_back_in_every_style() {
    let id = DebugId::from_contents(["x"]);
    let links = Links::new().with_debug_id(id).with_map_url("it's é*/.map");
    let known = |name| CommentSigns::from(CommentStyle::for_path(name));
    let styles = [
        (known("a.js"), "//# {}"),
        (known("a.css"), "/*# {} */"),
        (known("a.py"), "# {}"),
        (known("Makefile"), "# {}"),
        (known("A.SQL"), "--# {}"),
        (known("a.svg"), "<!--# {} -->"),
        (known("a.hs"), "-- # {}"),
        (known("a.wat"), ";; # {}"),
        (known("a.erl"), "% # {}"),
        (known("a.ml"), "(* # {} *)"),
        (CommentSigns::line("// "), "//# {}"),
        (CommentSigns::line("REM"), "REM # {}"),
        (CommentSigns::line("'"), "' # {}"),
        (CommentSigns::block("--[[", "]]"), "--[[ # {} ]]"),
        (CommentSigns::block("#|", "|#"), "#| # {} |#"),
    ];
    for (signs, last_line) in styles {
        let mut text = "x\r\ny".to_owned();
        links.append_with(&mut text, signs);
        let [first, second] = [&format!("debugId={id}"), "sourceMappingURL=it%27s%20%C3%A9%2A/.map"]
            .map(|link| last_line.replace("{}", link));
        assert_eq!(text, format!("x\r\ny\r\n{first}\r\n{second}\r\n"));
        assert_eq!(Links::find(&text), links);
    }
}

#[test]
fn a_url_cannot_end_its_comment() {
    let written = |url, signs| {
        let mut text = String::new();
        Links::new().with_map_url(url).append_with(&mut text, signs);
        text
    };
    assert_eq!(
        written("a-->b--.map", CommentStyle::Html.into()),
        "<!--# sourceMappingURL=a%2D%2D%3Eb%2D%2D.map -->\n"
    );
    assert_eq!(
        written("{-a-}.map", CommentSigns::block("{-", "-}")),
        "{- # sourceMappingURL=%7B%2Da%2D%7D.map -}\n"
    );
}

#[test]
fn a_debug_id_is_found_in_any_of_the_last_five_lines() {
    let id = DebugId::from_contents(["x"]);
    for line_end in ["\n", "\r\n", "\r"] {
        let found = |code_lines| {
            let text = format!("x\n//# debugId={id}\n{}", "y()\n".repeat(code_lines));
            Links::find(&text.replace('\n', line_end)).debug_id()
        };
        assert_eq!([found(1), found(4), found(5)], [Some(id), Some(id), None]);
    }
}

#[test]
fn inline_maps_are_read_in_every_spelling() {
    let inline = |url: &str| Links::find(&format!("//# sourceMappingURL={url}")).inline_map();
    let written = Links::new().with_inline_map("{\"é\":1}");
    assert_eq!(written.map_url(), Some("data:application/json;charset=utf-8;base64,eyLDqSI6MX0="));
    for url in [
        written.map_url().unwrap(),
        "data:application/json;base64,eyLDqSI6MX0",
        "DATA:Application/JSON;BASE64,eyLDqSI6MX0=#v2",
        "data:application/json,%7B%22%C3%A9%22:1%7D",
    ] {
        assert_eq!(inline(url).unwrap().as_deref(), Some("{\"é\":1}"));
    }
    assert_eq!(inline("a.map"), Ok(None));
    assert_eq!(inline("data:application/json;base64,!").unwrap_err().field(), Some("sourceMappingURL"));
}

#[test]
fn debug_ids_follow_the_content_and_look_like_version_5() {
    let id = DebugId::from_contents(["ab", "c"]);
    assert_eq!(id, DebugId::from_contents(["ab", "c"]));
    assert_ne!(id, DebugId::from_contents(["a", "bc"]));
    assert!(matches!(id.to_string().as_bytes()[14..20], [b'5', .., b'8' | b'9' | b'a' | b'b']));
    for bad in ["", "85314830023f4cf1a267535f4e37bb17", "+5314830-023f-4cf1-a267-535f4e37bb17"] {
        assert!(bad.parse::<DebugId>().is_err());
    }
}

#[test]
fn sources_resolve_as_urls() {
    let cases = [
        ("", "a.ts", "https://h.test/js/a.ts"),
        ("", "../../../a.ts?v=../1", "https://h.test/a.ts?v=../1"),
        ("", "/a.ts", "https://h.test/a.ts"),
        ("", "//cdn.test/a.ts", "https://cdn.test/a.ts"),
        ("", "webpack:///a.ts", "webpack:///a.ts"),
        ("src", "./a.ts", "https://h.test/js/src/a.ts"),
        ("src/", "/a.ts", "https://h.test/js/src//a.ts"),
    ];
    for (root, source, url) in cases {
        assert_eq!(
            with_source(root, source).resolve_source(0, "https://h.test/js/a.map?x=/y").as_deref(),
            Some(url)
        );
    }
}

#[test]
fn paths_become_urls_that_parsers_read_back() {
    let cases = [
        ("src/a.by", "", "src/a.by"),
        ("./src/a.by", "out/deep/..", "../src/a.by"),
        ("../a.by", "out", "../../a.by"),
        ("/w/100% #1?.by", "/w", "100%25 %231%3F.by"),
        ("c:d.by", ".", "./c:d.by"),
    ];
    for (path, folder, url) in cases {
        assert_eq!(relative_url(Path::new(path), Path::new(folder)), url);
    }
    assert_eq!(relative_url(Path::new("a.by"), Path::new("..")), "reweave-formats/a.by");
    assert_eq!(relative_url(Path::new("a.by"), &std::env::current_dir().unwrap().join("out")), "../a.by");
}

#[test]
fn a_moved_map_names_the_same_files() {
    let moved = |root, source, to: &str| {
        let mut map = with_source(root, source);
        map.relocate(Path::new("/w/dist"), Path::new(to));
        map.source_url(0).unwrap()
    };
    assert_eq!(moved("", "../src/a.ts", "/w"), "src/a.ts");
    assert_eq!(moved("", "../src/a.ts", "/w/src"), "a.ts");
    assert_eq!(moved("", "a%23.vue?x=1", "/w/maps/deep"), "../../dist/a%23.vue?x=1");
    assert_eq!(moved("../src", "a.ts", "/w/maps/deep"), "../../src/a.ts");
    assert_eq!(moved("../src", "a.ts", "/w"), "src/a.ts");
    assert_eq!(moved("..", "a.ts", "/w"), "a.ts");
    assert_eq!(moved("", "/abs/a.ts", "/w"), "/abs/a.ts");
    assert_eq!(moved("webpack://app", "a.ts", "/w"), "webpack://app/a.ts");
}
