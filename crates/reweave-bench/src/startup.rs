//! How long `reweave run` takes on a small script, beside Python on the generated file.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::harness::{Bench, Contender};
use crate::test_support::{python, stdout_of, workspace_root};

const VERSION: &str = "3.12";

/// With no import, so that the time is all start-up.
const BARE: &str = "\
def greet(name: str | None, marks=[]) -> str:
    return f\"Hello, {name?.title() ?? 'world'}\" + \"\".join(marks)

print(greet(None), greet(\"ada\", [\"!\"]))
";

pub(crate) fn run(bench: &mut Bench) -> std::io::Result<()> {
    let hello = fs::read_to_string(workspace_root().join("examples/hello.by"))?;
    for (title, script) in [("Start-up, four lines", BARE), ("Start-up, examples/hello.by", &hello)] {
        if !bench.wants(title) {
            continue;
        }
        let folder = tempfile::tempdir()?;
        let (binary, python) = (reweave_binary(), python(VERSION));
        let output_of = |program: &Path, arguments: &[&str]| {
            let mut command = Command::new(program);
            stdout_of(command.args(arguments).current_dir(&folder).env("REWEAVE_CACHE_DIR", folder.path()))
        };
        let interpreter = format!("--python={}", python.display());
        fs::write(folder.path().join("script.by"), script)?;
        output_of(&binary, &["transpile", "script.by", "-o", "generated.py"]);
        let mut edits = 0;
        let after_an_edit = || {
            edits += 1;
            fs::write(folder.path().join("edited.by"), format!("{script}# {edits}\n"))
                .expect("it is writable");
            output_of(&binary, &["run", &interpreter, "edited.by"])
        };
        let contenders = vec![
            Contender::new("reweave run", || output_of(&binary, &["run", &interpreter, "script.by"])),
            Contender::new("reweave run, after an edit", after_an_edit),
            Contender::new("python", || output_of(&python, &["generated.py"])).note("on the generated file"),
        ];
        bench.compare(title, contenders);
    }
    Ok(())
}

/// The one beside this program, so of the same profile.
pub(crate) fn reweave_binary() -> PathBuf {
    let this = env::current_exe().expect("the benchmark is a file");
    let binary = this.with_file_name("reweave").with_extension(env::consts::EXE_EXTENSION);
    assert!(binary.is_file(), "{} is missing: run `cargo build --release` first", binary.display());
    binary
}
