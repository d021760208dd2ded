//! `--depfile`, with the real make and ninja.

use std::fs::{self, File};
use std::process::Command;
use std::time::{Duration, SystemTime};

use tempfile::TempDir;
use test_support::{stdout_of, tool};

const SQLT: &str = env!("CARGO_BIN_EXE_sqlt");
const HEADER: &str = "lib/a $1 #b:c.sqlh";

fn project(header: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    ["src", "lib"].iter().for_each(|name| fs::create_dir(folder.path().join(name)).unwrap());
    write(&folder, "src/a.sqlt", &format!("@include \"../{header}\"\n"));
    write(&folder, header, "SELECT 1;");
    folder
}

/// All other files become older than this one, however coarse the clock is.
fn write(folder: &TempDir, name: &str, text: &str) {
    let past = SystemTime::now() - Duration::from_secs(100);
    let (inputs, outputs) = (["src", "src/a.sqlt", "src/b.sqlt", HEADER], ["a.sql", "dist.d"]);
    for (names, time) in [(&inputs[..], past), (&outputs, past + Duration::from_secs(10))] {
        let files = names.iter().filter_map(|name| File::open(folder.path().join(name)).ok());
        files.for_each(|file| file.set_modified(time).unwrap());
    }
    fs::write(folder.path().join(name), text).unwrap();
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn sqlt(folder: &TempDir, line: &str) -> (Option<i32>, String) {
    let done = Command::new(SQLT).args(line.split(' ')).current_dir(folder).output().unwrap();
    (done.status.code(), String::from_utf8(done.stderr).unwrap())
}

#[test]
fn a_depfile_lists_the_source_and_what_it_read() {
    let folder = project("lib/h.sqlh");
    assert_eq!(sqlt(&folder, "transpile src/a.sqlt -o a.sql --depfile a.d"), (Some(0), String::new()));
    assert_eq!(
        read(&folder, "a.d"),
        "a.sql: \\\n  lib/h.sqlh \\\n  src/a.sqlt\n\nlib/h.sqlh:\nsrc/a.sqlt:\n"
    );

    assert_eq!(sqlt(&folder, "transpile src/a.sqlt -o - --depfile a.d").0, Some(2));
    for command in
        ["transpile src/a.sqlt -o a.sql --depfile", "build src -o dist --depfile", "view src/a.sqlt -o"]
    {
        assert!(sqlt(&folder, &format!("{command} lib/h.sqlh")).1.contains("would overwrite the input"));
    }
}

#[test]
fn a_name_that_make_would_take_for_a_command_is_refused() {
    let folder = project("lib/a;b.sqlh");
    let (status, said) = sqlt(&folder, "transpile src/a.sqlt -o a.sql --depfile a.d");
    assert!(status == Some(1) && said.contains("cannot name \"lib/a;b.sqlh\""), "{said}");
    assert!(!folder.path().join("a.sql").exists());
}

/// The rules of the guide, each with the output that it makes.
fn rules() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let guide = include_str!("../../../book/src/guides/includes.md");
    let blocks =
        |fence| guide.split(fence).skip(1).map(|rest: &'static str| rest.split("```").next().unwrap());
    let rules =
        blocks("```make\n").map(|it| ("make", it)).chain(blocks("```ninja\n").map(|it| ("ninja", it)));
    rules.map(|(tool, rule)| (tool, rule, if rule.contains("dist.d") { "dist/a.sql" } else { "a.sql" }))
}

#[test]
#[ignore = "needs make and ninja"]
fn make_and_ninja_run_again_only_after_a_change() {
    assert_eq!(rules().count(), 3);
    for (program, rule, output) in rules() {
        let folder = project(HEADER);
        write(
            &folder,
            "rules",
            &rule.replace("\tsqlt ", &format!("\t{SQLT} ")).replace("= sqlt ", &format!("= {SQLT} ")),
        );
        let runs = || {
            stdout_of(Command::new(tool(program)).args(["-f", "rules"]).current_dir(&folder)).contains(SQLT)
        };
        assert_eq!([runs(), runs()], [true, false], "{rule}");

        write(&folder, HEADER, "SELECT 2;");
        assert!(runs() && read(&folder, output).contains("SELECT 2;"), "{rule}");

        write(&folder, "src/a.sqlt", "SELECT 3;");
        fs::remove_file(folder.path().join(HEADER)).unwrap();
        assert!(runs() && read(&folder, output).contains("SELECT 3;"), "{rule}");

        if output.starts_with("dist") {
            write(&folder, "src/b.sqlt", "SELECT 4;");
            assert!(runs() && read(&folder, "dist/b.sql").contains("SELECT 4;"), "{rule}");
        }
    }
}
