//! W10: the five phases of W3 as a plan, through `reweave splice` as a whole process.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;

use super::script::{Action, CLOSE, Edit, NEW_NAME, OPEN};
use super::{NAME, wizard};
use crate::harness::{Bench, Contender};
use crate::startup::reweave_binary;
use crate::test_support::stdout_of;

pub(super) fn compare(bench: &mut Bench, title: &str, text: &str, scripts: &[Vec<Edit>]) {
    let (folder, plan) = (tempfile::tempdir().expect("there is a temporary folder"), as_plan(scripts));
    let write = |name, contents| fs::write(folder.path().join(name), contents).expect("it is writable");
    write(NAME, text);
    write("plan.json", &plan);
    let contenders = vec![
        Contender::new("reweave splice", || splice(folder.path())).note(format!(
            "a process that reads {:.1} MB of plan and writes both files",
            plan.len() as f64 / 1e6
        )),
        Contender::patient("string_wizard", |deadline| Some(wizard::with_map(text, scripts, deadline)?.0))
            .note("in memory"),
    ];
    bench.compare(title, contenders);
}

fn splice(folder: &Path) -> String {
    let arguments = ["splice", NAME, "--plan", "plan.json", "-o", "out.py"];
    stdout_of(Command::new(reweave_binary()).args(arguments).current_dir(folder));
    fs::read_to_string(folder.join("out.py")).expect("it was written")
}

fn as_plan(scripts: &[Vec<Edit>]) -> String {
    let edit = |Edit { word, action, .. }: &Edit| {
        let range = [word.start, word.end];
        match action {
            Action::Replace => json!({"op": "replace", "range": range, "with": [NEW_NAME]}),
            Action::Wrap => json!({"op": "replace", "range": range, "with": [OPEN, {"quote": range}, CLOSE]}),
            Action::Delete => json!({"op": "delete", "range": range}),
            _ => unreachable!("W3 runs the plain script"),
        }
    };
    let phases = scripts.iter().map(|script| json!({"edits": Vec::from_iter(script.iter().map(edit))}));
    json!({"phases": Vec::from_iter(phases)}).to_string()
}
