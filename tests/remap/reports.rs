//! Reports for CI, as they are saved, and names that must stay text in them.

use serde_json::{Value, json};

use super::{assert_holds, foreign_map, lower, remap, tool_output, warned};
use crate::harness::Sandbox;

/// `nope` is at character 14 and UTF-16 unit 15 from 1. In `m.py` it is on line 3, three columns later.
fn lowered() -> Sandbox {
    let sandbox = Sandbox::new();
    lower(&sandbox, "m.py", "@@print('😀', nope)\n");
    sandbox
}

#[test]
#[ignore = "needs ruff, ty and pyrefly"]
fn the_checkers_formats_for_ci() {
    let (sandbox, ruff) = (lowered(), "ruff check --no-cache --select F821");
    let junit: &[&str] = &["name=\"/ROOT/m.py.src\"", "line=\"1\" column=\"14\"", ">line 1, col 14, "];
    let region = "{\"startLine\":1,\"startColumn\":14,\"endLine\":1,\"endColumn\":18}";
    for (command, format, parts) in [
        (ruff, "junit", junit),
        (ruff, "azure", &["sourcepath=/ROOT/m.py.src;linenumber=1;columnnumber=14;"]),
        (ruff, "rdjson", &["\"/ROOT/m.py.src\"", "\"start\":{\"column\":14,\"line\":1}"]),
        (ruff, "pylint", &["m.py.src:1: [F821]"]),
        (ruff, "grouped", &["m.py.src:\n  1:14 F821"]),
        ("ty check", "junit", junit),
        ("pyrefly check", "github", &["file=/ROOT/m.py.src,line=1,col=14,endLine=1,endColumn=18,title="]),
        ("pyrefly check", "sarif", &["\"uri\":\"m.py.src\"", region]),
        ("pyrefly check", "code-climate", &["\"m.py.src\"", "\"begin\":{\"line\":1,\"column\":14}"]),
        (
            "pyrefly check",
            "junit-xml",
            &["classname=\"m.py.src\" name=\"unknown-name:L1\" file=\"m.py.src\" line=\"1\""],
        ),
    ] {
        let text =
            remap(&sandbox, &[], &tool_output(&sandbox, &format!("{command} --output-format {format} m.py")));
        let document = serde_json::Deserializer::from_str(&text).into_iter::<Value>().next().unwrap();
        assert_holds(&document.map_or(text, |document| document.to_string()), parts);
    }
}

fn sarif(kind: Option<&str>, artifact: Value, region: Value) -> String {
    let location = json!({"physicalLocation": {"artifactLocation": artifact, "region": region}});
    let flow = json!({"threadFlows": [{"locations": [{"location": location}]}]});
    let result = json!({"locations": [location], "codeFlows": [flow]});
    json!({"runs": [{"tool": {"driver": {"name": "new"}}, "columnKind": kind, "results": [result]}]})
        .to_string()
}

#[test]
fn sarif_says_how_it_counts() {
    let sandbox = Sandbox::new();
    lower(&sandbox, "a b.py", "😀@@x\n");
    let at = |line, column| json!({"startLine": line, "startColumn": column});
    let (generated, source) = (json!({"uri": "a%20b.py", "index": 0}), json!({"uri": "a%20b.py.src"}));
    for (kind, before, after) in
        [("unicodeCodePoints", 7, 4), ("utf16CodeUnits", 8, 5), ("utf16CodeUnits", 7, 3)]
    {
        let mut region = at(3, before);
        region["snippet"] = json!({"text": "generated"});
        let report = sarif(Some(kind), generated.clone(), region);
        assert_eq!(remap(&sandbox, &[], &report), sarif(Some(kind), source.clone(), at(1, after)));
    }
    let unsaid = sarif(None, generated, at(3, 7));
    assert_eq!(warned(&sandbox, &[], &unsaid, "cannot tell which tool"), unsaid);
}

#[test]
fn a_report_may_have_a_byte_order_mark_be_in_utf16_or_be_long() {
    let report = |path, row, column, padding| {
        let place = json!({"row": row, "column": column});
        let record =
            json!({"filename": path, "location": place, "end_location": place, "more": "é".repeat(padding)});
        format!("[{record}]\n")
    };
    let sandbox = lowered();
    let (before, after) = (format!("\u{feff}{}", report("m.py", 3, 17, 1)), report("m.py.src", 1, 14, 1));
    assert_eq!(remap(&sandbox, &[], &before), format!("\u{feff}{after}"));
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        let wide = Vec::from_iter(before.encode_utf16().flat_map(bytes_of));
        assert_eq!(sandbox.run_with_stdin(&["remap"], wide).success(), after);
    }
    assert!(remap(&sandbox, &[], &report("m.py", 3, 17, 1 << 20)) == report("m.py.src", 1, 14, 1 << 20));
}

#[test]
fn a_bundles_findings_are_grouped_by_source() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "o.js.map",
        json!({"version": 3, "sources": ["a.ts", "b.ts"], "mappings": "AAIA;ACEA"}).to_string(),
    );
    let text = "o.js\n  1:1  error  x  no-undef\n  2:1  error  y  no-undef\n\n2 problems\n";
    let grouped = "a.ts\n  5:1  error  x  no-undef\n\nb.ts\n  7:1  error  y  no-undef\n\n2 problems\n";
    assert_eq!(remap(&sandbox, &[], text), grouped);

    let result = |path, lines: &[u32]| {
        let messages = Vec::from_iter(
            lines.iter().map(|line| json!({"ruleId": "r", "severity": 2, "line": line, "column": 1})),
        );
        json!({"filePath": path, "messages": messages, "errorCount": lines.len()})
    };
    let report = remap(&sandbox, &[], &json!([result("o.js", &[1, 2])]).to_string());
    assert_eq!(report, json!([result("a.ts", &[5]), result("b.ts", &[7])]).to_string());
}

#[test]
fn a_sources_name_stays_text() {
    let sandbox = Sandbox::new();
    foreign_map(&sandbox, "o.py", "::a\x1b[2J\n<&\",;.src");
    let finding = "o.py:1:1: F821 x";
    assert_eq!(warned(&sandbox, &[], finding, "its text is needed"), finding);
    sandbox.write("o.py", "x\n");
    let shown = "./::a\\u001b[2J\\u000a<&\",;.src";
    for (input, expected) in [
        ("o.py:1:1: F821 x", format!("{shown}:10:1: F821 x")),
        ("    at f (o.py:1:1)", format!("    at f ({shown}:10:1)")),
        (
            "::error file=o.py,line=1::o.py:1: x",
            format!("::error file=%3A%3Aa\\u001b[2J%0A<&\"%2C;.src,line=10::{shown}:10: x"),
        ),
        (
            "##vso[task.logissue sourcepath=o.py;linenumber=1;]x",
            "##vso[task.logissue sourcepath=::a\\u001b[2J%0A<&\",%3B.src;linenumber=10;]x".into(),
        ),
        (
            "<testcase file=\"o.py\" line=\"1\">",
            "<testcase file=\"./::a\\u001b[2J\\u000a&lt;&amp;&quot;,;.src\" line=\"10\">".into(),
        ),
    ] {
        assert_eq!(remap(&sandbox, &[], input), expected);
    }
}
