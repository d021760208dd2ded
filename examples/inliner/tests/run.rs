//! Runs the example, and holds the stack that its map restores against Node's own for the original.

use std::fs;
use std::path::Path;
use std::process::Command;

use expect_test::expect;
use reweave_formats::{Position, SourceMap};
use test_support::{node, stdout_of};

const EXAMPLE: &str = env!("CARGO_BIN_EXE_example-inliner");

#[test]
fn it_shows_the_inlined_frames_with_their_variables() {
    expect![[r#"
        function v2(v,v1){return v+((v1.value*v1.value));}console.log(v2("fine: ",{value:3}));console.log(v2("broken: ",null));

        at area (shapes.js:1:45) inlined
          width = v1
          height = v1
        at square (shapes.js:2:32) inlined
          side = v1
        at report (shapes.js:3:49)
          label = v
          length = v1
    "#]].assert_eq(&stdout_of(&mut Command::new(EXAMPLE)));
}

#[test]
#[ignore = "needs Node"]
fn the_restored_stack_is_that_of_the_original_program() {
    let folder = tempfile::tempdir().unwrap();
    stdout_of(Command::new(EXAMPLE).arg(folder.path()));
    let (expected_output, expected_stack) = crash(&Path::new(env!("CARGO_MANIFEST_DIR")).join("shapes.js"));
    let (output, stack) = crash(&folder.path().join("shapes.min.js"));
    assert_eq!((output.as_str(), expected_output.as_str()), ("fine: 9\n", "fine: 9\n"));
    assert_eq!((stack.len(), expected_stack.len()), (2, 4));

    let map =
        SourceMap::from_json(&fs::read_to_string(folder.path().join("shapes.min.js.map")).unwrap()).unwrap();
    let frames = stack.iter().flat_map(|&(_, position)| map.frames(position));
    let restored: Vec<_> = frames
        .map(|frame| {
            (frame.name().unwrap_or("Object.<anonymous>").to_owned(), frame.location().unwrap().position())
        })
        .collect();
    assert_eq!(restored, expected_stack);
}

/// What a script prints, and its own frames in the stack trace that it ends with.
fn crash(script: &Path) -> (String, Vec<(String, Position)>) {
    let output = node().arg(script).output().unwrap();
    let frame = |line: &str| {
        let (name, place) = line.trim().strip_prefix("at ")?.strip_suffix(')')?.split_once(" (")?;
        let (line, column) = place.rsplit_once(".js:")?.1.split_once(':')?;
        Some((name.to_owned(), Position::new(line.parse::<u32>().ok()? - 1, column.parse::<u32>().ok()? - 1)))
    };
    let stack = String::from_utf8(output.stderr).unwrap().lines().filter_map(frame).collect();
    (String::from_utf8(output.stdout).unwrap(), stack)
}
