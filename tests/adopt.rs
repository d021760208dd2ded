//! `adopt`, and how well it follows a real formatter.

use std::fs;
use std::process::Command;

use reweave::adopt::infer_map;
use reweave::{Precision, Source};
use test_support::{python, stdlib_files, stdout_of, tool, workspace_root};

use crate::harness::Sandbox;

fn formatted() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("src/é 1.py", "x=f( 'é',name )\r\n").write("out.py", "x = f(\n    \"é\",\n    name,\n)\n");
    sandbox
}

#[test]
fn the_map_leads_from_the_new_text_to_the_old_and_back() {
    let sandbox = formatted();
    sandbox.run(&["adopt", "src/é 1.py", "out.py", "-o", "maps/out.map", "--pass", "ruff"]).success();
    sandbox.run(&["validate", "maps/out.map"]).success();
    let found = &sandbox.run(&["lookup", "maps/out.map", "3:6", "--json"]).json_lines()[0];
    assert_eq!(
        (&found["line"], &found["column"], &found["precision"]),
        (&1.into(), &11.into(), &"exact".into())
    );
    let back = &sandbox.run(&["lookup", "maps/out.map", "1:11", "--to-output", "--json"]).json_lines()[0];
    assert_eq!((&back["line"], &back["column"]), (&3.into(), &6.into()));
    let segments = sandbox.run(&["segments", "maps/out.map"]).success();
    assert!(segments.contains("ruff") && segments.contains("inferred"), "{segments}");
}

#[test]
fn a_lookup_says_that_its_answer_was_inferred() {
    let sandbox = formatted();
    sandbox.run(&["adopt", "src/é 1.py", "out.py"]).success();
    for place in [&["3:6"][..], &["1:11", "--to-output"]] {
        let lookup = [&["lookup", "out.py.map"], place].concat();
        assert!(sandbox.run(&lookup).success().ends_with(" exact (inferred)\n"));
        assert_eq!(sandbox.run(&[&lookup[..], &["--json"]].concat()).json_lines()[0]["inferred"], true);
    }
}

#[test]
fn the_map_goes_beside_the_new_text_or_to_standard_output() {
    let sandbox = formatted();
    sandbox.run(&["adopt", "src/é 1.py", "out.py"]).success();
    assert_eq!(sandbox.read_json("out.py.map")["file"], "out.py");
    let piped = sandbox.run_with_stdin(&["adopt", "src/é 1.py", "-"], sandbox.read("out.py")).json_lines();
    assert_eq!(piped[0]["mappings"], sandbox.read_json("out.py.map")["mappings"]);
}

#[test]
fn empty_texts_have_maps_too() {
    let sandbox = formatted();
    for [old, new] in [["empty", "out.py"], ["out.py", "empty"], ["empty", "empty"]] {
        sandbox.write("empty", "").run(&["adopt", old, new, "-o", "m.map"]).success();
        sandbox.run(&["validate", "m.map"]).success();
    }
}

#[test]
fn bad_input_is_refused_and_nothing_is_written() {
    let sandbox = formatted();
    sandbox.write("latin.py", b"x = '\xe9'\n");
    sandbox.run(&["adopt", "missing.py", "out.py"]).failure(1, &["missing.py"]);
    sandbox.run(&["adopt", "latin.py", "out.py"]).failure(1, &["latin.py:1:6", "UTF-8"]);
    sandbox.run(&["adopt", "src/é 1.py", "out.py", "-o", "out.py"]).failure(1, &["overwrite"]);
    sandbox.run(&["adopt", "-", "-"]).failure(2, &["both"]);
    assert_eq!(sandbox.files(), ["latin.py", "out.py", "src/é 1.py"]);
}

#[test]
#[ignore = "needs Python and ruff"]
fn identifiers_of_the_standard_library_are_followed_across_ruff_format() {
    let sandbox = Sandbox::new();
    for (number, file) in stdlib_files("3.13").iter().enumerate() {
        if let Ok(text) = fs::read_to_string(file) {
            sandbox.write(&format!("old/{number}.py"), &text).write(&format!("new/{number}.py"), &text);
        }
    }
    // It fails on the few files that are meant not to parse, and formats the rest.
    let mut format = Command::new(tool("ruff"));
    format.args(["format", "--isolated", "--no-cache", "new"]).current_dir(sandbox.root()).output().unwrap();
    let oracle = workspace_root().join("tests/tools/identifiers.py");
    let pairs = stdout_of(
        Command::new(python("3.13")).arg(oracle).args(["old", "new"].map(|side| sandbox.path(side))),
    );

    let (mut files, mut identifiers, mut right) = (0, 0, 0);
    for line in pairs.lines() {
        let (name, offsets): (String, Vec<[u32; 2]>) = serde_json::from_str(line).unwrap();
        let [old, new] =
            ["old", "new"].map(|side| Source::new(side, sandbox.read(&format!("{side}/{name}"))));
        let map = infer_map(&old, new, "ruff").unwrap();
        map.verify().unwrap_or_else(|error| panic!("{name}: {error}"));
        let is_right = |&&[old, new]: &&[u32; 2]| {
            let found = map.to_source(new.into());
            (found.offset(), found.precision()) == (old.into(), Precision::Exact)
        };
        files += 1;
        identifiers += offsets.len();
        right += offsets.iter().filter(is_right).count();
    }
    println!("{right} of {identifiers} identifiers, in {files} files that ruff changed");
    assert!(files > 1_000 && right * 1_000 >= identifiers * 999);
}

#[test]
#[ignore = "needs Python"]
fn words_of_the_standard_library_are_followed_when_its_methods_are_reordered() {
    let sandbox = Sandbox::new();
    for (number, file) in stdlib_files("3.13").iter().enumerate() {
        if let Ok(text) = fs::read_to_string(file) {
            sandbox.write(&format!("old/{number}.py"), &text);
        }
    }
    let oracle = workspace_root().join("tests/tools/reorder_methods.py");
    let moves = stdout_of(
        Command::new(python("3.13")).arg(oracle).args(["old", "new"].map(|side| sandbox.path(side))),
    );

    let (mut words, mut right, mut wrong) = (0, 0, 0);
    for line in moves.lines() {
        let (name, methods): (String, Vec<[u32; 3]>) = serde_json::from_str(line).unwrap();
        let [old, new] = ["old", "new"].map(|side| sandbox.read(&format!("{side}/{name}")));
        let map = infer_map(&Source::new("old", old), Source::new("new", new.clone()), "sort").unwrap();
        map.verify().unwrap_or_else(|error| panic!("{name}: {error}"));
        let is_in_word =
            |at: u32| matches!(new.as_bytes()[at as usize], b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'a'..=b'z');
        for [from, to, len] in methods {
            for at in (to..to + len).filter(|&at| is_in_word(at) && !is_in_word(at - 1)) {
                let found = map.to_source(at.into());
                let (is_exact, is_itself) =
                    (found.precision() == Precision::Exact, found.offset() == (from + at - to).into());
                words += 1;
                right += u64::from(is_exact && is_itself);
                wrong += u64::from(is_exact && !is_itself);
            }
        }
    }
    println!("of {words} moved words, {right} map to themselves and {wrong} to another");
    assert!(words > 1_000_000 && right * 100 >= words * 99 && wrong * 200 <= words);
}
