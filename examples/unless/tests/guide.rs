//! Runs the commands that the guide shows.

use std::fs::{self, File};
use std::process::Command;

use tempfile::TempDir;
use test_support::{stdout_of, tool};

fn uc(folder: &TempDir, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_uc"));
    command.args(line.split(' ')).current_dir(folder);
    command
}

fn transpiled() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("app.uc"), include_str!("../app.uc")).unwrap();
    stdout_of(&mut uc(&folder, "transpile app.uc -o app.c"));
    folder
}

#[test]
fn both_rules_apply_and_a_name_keeps_its_place() {
    let folder = transpiled();
    let text = fs::read_to_string(folder.path().join("app.c")).unwrap();
    let start = "#include <stdio.h>\nint main(int argc, char **argv) {\n";
    assert!(
        text.starts_with(&format!("{start}    if (!(argc > 1)) printf(\"%d\\n\", argn);\n}}\n")),
        "{text}"
    );
    assert_eq!(stdout_of(&mut uc(&folder, "lookup app.c 3:37")), "app.uc:2:29 exact\n");
}

#[test]
fn the_readme_shows_this_program() {
    let (_, program) = include_str!("../src/main.rs").split_once('\n').unwrap();
    assert!(include_str!("../../../README.md").contains(program));
}

#[test]
#[ignore = "needs gcc"]
fn gcc_points_at_the_authors_column() {
    let folder = transpiled();
    let (log, mut gcc) = (folder.path().join("log"), Command::new(tool("gcc")));
    gcc.arg("app.c").env("LC_ALL", "C").current_dir(&folder).stderr(File::create(&log).unwrap());
    assert!(!gcc.status().unwrap().success());
    let shown = stdout_of(uc(&folder, "remap").stdin(File::open(log).unwrap()));
    assert!(shown.contains("app.uc:2:29: error: 'argn' undeclared"), "{shown}");
}
