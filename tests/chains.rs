//! `--follow` and `--refine`, and what commands say of the files that a map names.

use serde_json::json;

use crate::harness::Sandbox;

fn map(sources: &[&str], mappings: &str) -> String {
    json!({"version": 3, "sources": sources, "mappings": mappings}).to_string()
}

/// A bundle of two modules, each with a map of its own.
fn bundle() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, mappings) in [("a", "AACA"), ("b", "AAEA")] {
        sandbox.write(&format!("{name}/index.js"), format!("{name}()\n//# sourceMappingURL=index.js.map\n"));
        sandbox.write(&format!("{name}/index.js.map"), map(&["index.ts"], mappings));
        sandbox.write(&format!("{name}/index.ts"), format!("\n\n// only in {name}\n"));
    }
    sandbox
        .write("dist/out.js", "a()\nb()\n")
        .write("dist/out.js.map", map(&["../a/index.js", "../b/index.js"], "AAAA;ACAA"));
    sandbox
}

#[test]
fn compose_lookup_and_view_follow_each_source_s_own_map() {
    let sandbox = bundle();
    let expected = "a/index.ts:2:1 derived\nb/index.ts:3:1 derived\n";
    assert_eq!(sandbox.run(&["lookup", "dist/out.js", "1:1", "2:1", "--follow"]).success(), expected);
    sandbox.run(&["compose", "--follow", "dist/out.js.map", "-o", "whole.map"]).success();
    assert_eq!(sandbox.run(&["lookup", "whole.map", "1:1", "2:1"]).success(), expected);
    let back = ["lookup", "dist/out.js", "3:1", "--follow", "--to-output", "--source", "b/index.ts"];
    assert_eq!(sandbox.run(&back).success(), "dist/out.js:2:1 derived\n");
    assert!(sandbox.run(&["view", "dist/out.js", "--follow"]).success().contains("only in b"));
    assert!(!sandbox.run(&["view", "dist/out.js"]).success().contains("only in b"));
    for input in ["b/index.js.map", "b/index.ts"] {
        sandbox
            .run(&["compose", "--follow", "dist/out.js.map", "-o", input])
            .failure(1, &["overwrite the input"]);
    }
}

#[test]
#[cfg(unix)]
fn following_starts_from_the_real_folder_of_a_linked_package() {
    let sandbox = Sandbox::new();
    sandbox
        .write("packages/lib/dist/a.js.map", map(&["../src/a.ts"], "AAAA"))
        .write("out.js.map", map(&["lib/a.js"], "AAAA"));
    std::os::unix::fs::symlink("packages/lib/dist", sandbox.path("lib")).unwrap();
    assert_eq!(
        sandbox.run(&["lookup", "out.js.map", "1:1", "--follow"]).success(),
        "packages/lib/src/a.ts:1:1 derived\n"
    );
}

#[test]
fn refining_writes_a_mapping_for_each_token_and_ranges_only_on_request() {
    let sandbox = Sandbox::new();
    sandbox.write("in.js", "let a = 1; boom(a);\n").write("out.js", "// hi\nlet a = 1; boom(a);\n");
    sandbox.write("out.js.map", map(&["in.js"], ";AAAA"));
    assert_eq!(sandbox.run(&["lookup", "out.js", "2:13", "--refine"]).success(), "in.js:1:13 exact\n");
    assert_eq!(sandbox.run(&["lookup", "out.js", "2:13"]).success(), "in.js:1:1 derived\n");

    sandbox.run(&["compose", "--refine", "out.js.map", "-o", "fine.map"]).success();
    assert_eq!(sandbox.run(&["lookup", "fine.map", "2:12"]).success(), "in.js:1:12 exact\n");
    assert!(sandbox.read_json("fine.map")["rangeMappings"].is_null());
    let with_ranges = sandbox.run(&["compose", "--refine", "out.js.map", "--to-ranges", "vlq0"]).json_lines();
    assert!(with_ranges[0]["rangeMappings"].is_string());
}

#[test]
fn a_file_that_is_embedded_from_outside_the_working_folder_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("notes.txt", "PRIVATE\n").write("project/own.ts", "own\n").write("project/f.js", "a\nb\n");
    sandbox.write("project/f.js.map", map(&["../notes.txt", "own.ts"], "AAAA;ACAA"));
    let held = json!({"version": 3, "sources": ["../gone.ts"], "sourcesContent": ["x"], "mappings": "AAAA"});
    sandbox.write("project/held.js.map", held.to_string()).write("far.js.map", held.to_string());
    sandbox.write("project/near.js.map", map(&["../far.js"], "AAAA"));
    let named = |command: &str| {
        let args: Vec<_> = command.split(' ').collect();
        let output = sandbox.command(&args).current_dir(sandbox.path("project")).output().unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{messages}");
        let embeds = messages.lines().filter(|line| line.contains("from outside the working folder"));
        embeds.map(|line| line.split('`').nth(1).unwrap().to_owned()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(named("view f.js"), "../notes.txt");
    assert_eq!(named("convert f.js.map --sources-content"), "../notes.txt");
    assert_eq!(named("compose --follow near.js.map"), "../far.js.map");
    for quiet in [
        "convert f.js.map",
        "view held.js.map",
        "convert ../far.js.map",
        "compose --follow near.js.map --no-sources-content",
    ] {
        assert_eq!(named(quiet), "", "{quiet}");
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../notes.txt", sandbox.path("project/link.ts")).unwrap();
        sandbox.write("project/g.js.map", map(&["link.ts"], "AAAA"));
        assert_eq!(named("convert g.js.map --sources-content"), "link.ts");
    }
}

#[test]
fn names_from_a_map_cannot_steer_a_terminal_or_start_a_line() {
    let (sandbox, name) = (Sandbox::new(), "a\u{1b}[2J\n::error::b");
    sandbox.write("m.map", map(&[name, "other"], "AAAA")).write("n.map", map(&["x", "y"], "AAAA"));
    sandbox
        .write("m", "x")
        .write("o.map", json!({"version": 3, "file": name, "sources": [], "mappings": ""}).to_string());
    let code = json!({"evm": {"deployedBytecode": {"object": "5f", "sourceMap": "0:1:0"}}});
    sandbox.write(
        "sol.json",
        json!({"sources": {name: {"id": 0}}, "contracts": {name: {"A": code}}}).to_string(),
    );
    let commands = [
        "lookup m.map 1:1",
        "lookup m.map 1:1 --columns utf8",
        "lookup m.map 1:1 --to-output",
        "lookup m.map 1:1 --to-output --source none",
        "segments m.map",
        "convert m.map --sources-content -o out.map",
        "compose o.map n.map",
        "evm sol.json --pc 0",
        "evm sol.json --contract B --pc 0",
        "evm sol.json --at none:1:1",
    ];
    for command in commands {
        let args: Vec<_> = command.split(' ').collect();
        let output =
            sandbox.command(&args).env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1").output().unwrap();
        let shown = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            shown.contains("a\\u{1b}[2J\\n::error::b") && !shown.contains("\u{1b}[2J"),
            "{command}: {shown:?}"
        );
    }
}

#[test]
fn a_map_comment_suits_the_output_s_language_and_is_read_back() {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", "select 1;\n").write("plan.json", r#"{"phases": []}"#);
    for (output, comment) in
        [("o.sql", "--# sourceMappingURL=m.map"), ("o.html", "<!--# sourceMappingURL=m.map -->")]
    {
        sandbox
            .run(&[
                "splice",
                "in.txt",
                "--plan",
                "plan.json",
                "-o",
                output,
                "--map",
                "m.map",
                "--map-comment",
            ])
            .success();
        assert_eq!(sandbox.read(output), format!("select 1;\n{comment}\n"));
        assert_eq!(sandbox.run(&["lookup", output, "1:8"]).success(), "in.txt:1:8 exact\n");
    }
}
