//! Runs the commands with which the tutorial ends.

use std::fs;
use std::process::Command;

use test_support::stdout_of;

#[test]
fn the_language_has_its_command_line() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("src")).unwrap();
    fs::write(folder.path().join("src/shapes.tiny"), include_str!("../shapes.tiny")).unwrap();
    let tiny = |line: &str| {
        stdout_of(Command::new(env!("CARGO_BIN_EXE_tiny")).args(line.split(' ')).current_dir(&folder))
    };

    assert!(tiny("transpile src/shapes.tiny").contains("area = mathRound(mathPow(side, 2));"));
    tiny("build src -o dist");
    assert_eq!(tiny("lookup dist/shapes.calls 5:34"), "src/shapes.tiny:3:10 exact\n");
    assert!(tiny("view src/shapes.tiny").contains("mathPow"));
    assert_eq!(tiny("passes"), "pipe\npower\nlibrary\n");
}
