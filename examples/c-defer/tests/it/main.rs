//! `dc` as its users run it, and with the C tools that they have.

#[path = "../../../../crates/reweave-lsp/tests/it/client.rs"]
mod client;
mod editor;
mod lowering;
mod programs;
mod tools;

use std::fs;
use std::process::Command;

use tempfile::TempDir;
use test_support::tool;

struct Project(TempDir);

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Self(folder)
    }

    /// `dc`, a program that was built here, or an installed tool, with its arguments.
    fn command(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut command = Command::new(match words.next().unwrap() {
            "dc" => env!("CARGO_BIN_EXE_dc").into(),
            built if built.starts_with("./") => self.0.path().join(built),
            other => tool(other),
        });
        command.args(words).current_dir(&self.0).env("LC_ALL", "C");
        command
    }

    /// The output of a command that must succeed.
    #[track_caller]
    fn run(&self, line: &str) -> String {
        test_support::stdout_of(&mut self.command(line))
    }

    /// The messages of a command that must fail.
    #[track_caller]
    fn fail(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        assert!(!output.status.success(), "`{line}` succeeded");
        String::from_utf8(output.stderr).unwrap()
    }

    fn remap(&self, report: &str) -> String {
        let path = self.0.path().join("report");
        fs::write(&path, report).unwrap();
        test_support::stdout_of(self.command("dc remap").stdin(fs::File::open(path).unwrap()))
    }
}

#[track_caller]
fn assert_in_order(mut text: &str, parts: &[&str]) {
    let whole = text;
    for part in parts {
        text = text.split_once(part).unwrap_or_else(|| panic!("no `{part}` in its place in:\n{whole}")).1;
    }
}
