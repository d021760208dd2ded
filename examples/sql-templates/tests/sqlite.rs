//! Runs scripts on the real SQLite.

use std::fs;
use std::process::{Command, Output};

const MONEY: &str = include_str!("../money.sqlh");
const REPORT: &str = include_str!("../report.sqlt");

fn sqlt(script: &str, money: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("report.sqlt"), script).unwrap();
    fs::write(folder.path().join("money.sqlh"), money).unwrap();
    Command::new(env!("CARGO_BIN_EXE_sqlt"))
        .args(["run", "report.sqlt"])
        .current_dir(&folder)
        .output()
        .unwrap()
}

/// The rows, and the lines of the error that are no excerpt.
fn run(script: &str, money: &str) -> (String, Vec<String>) {
    let done = sqlt(script, money);
    let errors = String::from_utf8(done.stderr).unwrap();
    assert_eq!(done.status.success(), errors.is_empty(), "{errors}");
    let errors =
        errors.lines().filter(|line| !line.contains('|') && !line.is_empty()).map(|line| line.trim().into());
    (String::from_utf8(done.stdout).unwrap(), errors.collect())
}

#[test]
fn an_error_in_a_macro_that_is_used_twice_names_its_line_and_the_right_call() {
    let as_on_windows = |text: &str| format!("\u{feff}{}", text.trim_end().replace('\n', "\r\n"));
    // A byte order mark takes up a column.
    for (script, money, column) in
        [(REPORT.into(), MONEY.into(), 39), (as_on_windows(REPORT), as_on_windows(MONEY), 40)]
    {
        let (rows, error) = run(&script, &money);
        assert_eq!(rows, "12.00\n");
        assert_eq!(
            error,
            [
                "error: no such column: tax_rate",
                "--> money.sqlh:4:26",
                "note: expanded from here",
                &format!("--> money.sqlh:1:{column}"),
                "note: expanded from here",
                "--> money.sqlh:4:5",
                "note: expanded from here",
                "--> report.sqlt:8:8",
            ]
        );
    }
}

#[test]
fn the_guide_shows_the_real_error() {
    let done = sqlt(REPORT, MONEY);
    let printed = String::from_utf8([done.stdout, done.stderr].concat()).unwrap();
    let guide = include_str!("../../../book/src/guides/includes.md");
    assert!(guide.contains(&format!("$ sqlt run report.sqlt\n{printed}```")), "{printed}");
}

#[test]
fn empty_brackets_hold_no_argument() {
    assert_eq!(
        run("@define a() { 1 } @define b { 2 } SELECT @a(), @b( ), @a", ""),
        ("1|2|1\n".into(), vec![])
    );
}

#[test]
fn the_first_call_is_named_if_that_is_the_one_that_fails() {
    let (_, error) = run(&REPORT.replace("FROM orders", "FROM (SELECT 1 AS price)"), MONEY);
    assert_eq!((&*error[1], &*error[7]), ("--> money.sqlh:4:26", "--> report.sqlt:6:8"));
}

#[test]
fn an_error_in_an_argument_is_at_the_argument() {
    let (_, error) = run(&REPORT.replace("(price)", "(prize)"), MONEY);
    assert_eq!(error[..2], ["error: no such column: prize", "--> report.sqlt:6:15"]);
}

#[test]
fn strings_and_comments_are_left_alone() {
    let script = "@define one { 1 -- @two\n}\n@define pair(a, b) { @b, @a }\nSELECT @pair(max(@one, 2), '@one, )') /* @x */";
    assert_eq!(run(script, ""), ("@one, )|2\n".into(), vec![]));
}

#[test]
fn mistakes_are_reported_at_their_place() {
    let error = |script, money| run(script, money).1.join(" ");
    assert_eq!(
        error("@include \"money.sqlh\"", "\n@define f(a) { @a"),
        "error: this macro has no `}` --> money.sqlh:2:9 note: included from here --> report.sqlt:1:1"
    );
    assert_eq!(error("SELECT @f(1)", ""), "error[macros]: there is no macro `f` --> report.sqlt:1:8");
    assert!(
        error("@define f(a) { 2 * @f(@a + 1) } SELECT @f(1)", "")
            .contains("`@f(@a + 1)` would expand for ever")
    );
    assert_eq!(
        error("@define f(a) { @f(@a) } SELECT @f(1)", ""),
        "error[macros]: `f` calls itself --> report.sqlt:1:16"
    );
}
