//! Builds the component, and gives both outputs to real tools.

use std::fs;
use std::process::Command;

use tempfile::TempDir;
use test_support::{node, stdout_of, tool, workspace_root};

const GREETING: &str = include_str!("../greeting.ui");

fn command(folder: &TempDir, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ui"));
    command.args(line.split(' ')).current_dir(folder);
    command
}

fn ui(folder: &TempDir, line: &str) -> String {
    stdout_of(&mut command(folder, line))
}

fn built(component: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("src")).unwrap();
    fs::write(folder.path().join("src/greeting.ui"), component).unwrap();
    fs::write(folder.path().join("package.json"), r#"{ "type": "module" }"#).unwrap();
    ui(&folder, "build src -o dist --map-comment");
    folder
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join("dist").join(name)).unwrap()
}

#[test]
fn each_output_has_its_own_map() {
    let folder = built(GREETING);
    let (script, style) = (read(&folder, "greeting.js"), read(&folder, "greeting.css"));
    let class = script.split('"').nth(1).unwrap();
    assert_eq!(
        style,
        format!(
            "\n.{class} .title, .{class} b {{ color: teal; }}\n/*# sourceMappingURL=greeting.css.map */\n"
        )
    );
    assert!(script.ends_with("}\n//# sourceMappingURL=greeting.js.map\n") && !script.contains("teal"));
    assert_eq!(ui(&folder, "lookup dist/greeting.css 2:35"), "src/greeting.ui:13:9 exact\n");
    assert_eq!(ui(&folder, "lookup dist/greeting.js 6:10"), "src/greeting.ui:7:10 exact\n");
    assert!(ui(&folder, "view src/greeting.ui").contains(&format!(".{class} b")));
}

#[test]
fn a_component_without_styles_has_no_style_sheet() {
    let folder = built(GREETING);
    fs::write(folder.path().join("src/greeting.ui"), "<script>run();</script>").unwrap();
    ui(&folder, "build src -o dist");
    assert!(read(&folder, "greeting.js").contains("run();"));
    assert!(!folder.path().join("dist/greeting.css").exists());
}

#[test]
fn transpile_writes_both_outputs_or_says_that_it_did_not() {
    let folder = built(GREETING);
    ui(&folder, "transpile src/greeting.ui -o one/greeting.js --map-comment");
    for name in ["greeting.js", "greeting.js.map", "greeting.css", "greeting.css.map"] {
        assert_eq!(read(&folder, &format!("../one/{name}")), read(&folder, name));
    }
    ui(&folder, "transpile src/greeting.ui -o two/app.mjs --map two/script.map");
    assert_eq!(ui(&folder, "lookup two/app.css 2:35"), "src/greeting.ui:13:9 exact\n");

    let printed = command(&folder, "transpile src/greeting.ui").output().unwrap();
    assert!(printed.stdout.starts_with(b"const html"));
    assert_eq!(printed.stderr, b"warning: the .css output is left out: name a file with -o\n");
}

#[test]
#[ignore = "needs node and chromium"]
fn the_viewer_shows_each_output_with_its_own_phases() {
    let folder = built(GREETING);
    ui(&folder, "view src/greeting.ui -o greeting.html");
    let script = workspace_root().join("tests/view/browser.js");
    let report =
        stdout_of(node().current_dir(&folder).arg(script).arg(tool("chromium")).arg("greeting.html"));
    assert!(report.starts_with("ok greeting.html"), "{report}");
}

#[test]
#[ignore = "needs node and esbuild"]
fn node_and_esbuild_follow_the_maps() {
    let folder = built(&GREETING.replace("Hello", "`${1}\\`"));
    let script = r#"
        const parent = {};
        import("./dist/greeting.js").then(it => it.mount(parent)).catch(error => console.log(parent.innerHTML, error.stack));

        const { TraceMap, originalPositionFor } = require("@jridgewell/trace-mapping");
        const options = { entryPoints: ["dist/greeting.css"], minify: true, sourcemap: true, outdir: ".", write: false };
        const [map, css] = require("esbuild").buildSync(options).outputFiles.map(file => file.text);
        const found = originalPositionFor(new TraceMap(map), { line: 1, column: css.indexOf("color") });
        console.log(`${found.source}:${found.line}:${found.column + 1}`);
    "#;
    fs::write(folder.path().join("use.cjs"), script).unwrap();
    let printed = stdout_of(node().args(["--enable-source-maps", "use.cjs"]).current_dir(&folder));
    assert!(printed.starts_with("src/greeting.ui:13:13\n"), "{printed}");
    assert!(printed.contains("`${1}\\`, <b>") && printed.contains("src/greeting.ui:8:10)"), "{printed}");
}
