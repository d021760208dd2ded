//! The whole standard library, with its tests.

use std::fs;
use std::process::Command;

use reweave::Source;
use reweave_by::{Options, transpile};
use test_support::{python, stdlib_files, stdout_of};

use super::CHANGE_MEANING;

/// Given a folder of outputs, each beside a file with the path of its source, prints those that do not
/// compile though their sources do.
const COMPILE: &str = "
import pathlib, sys
def fault(path):
    try: compile(path.read_bytes(), str(path), 'exec')
    except (SyntaxError, ValueError) as error: return error
for output in pathlib.Path(sys.argv[1]).glob('*.py'):
    source = pathlib.Path(output.with_suffix('.path').read_text())
    if (error := fault(output)) and not fault(source): print(source, error)
";

#[test]
#[ignore = "needs CPython"]
fn the_standard_library_is_transpiled() {
    const VERSION: &str = "3.13";
    let identity = Options::new().skip(CHANGE_MEANING).skip(["lazy-keyword", "type-params"]);
    let (folder, mut changed, mut refused) = (tempfile::tempdir().unwrap(), 0, Vec::new());
    for path in stdlib_files(VERSION) {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let source = Source::new(path.to_str().unwrap(), &text);
        match transpile(source.clone(), &identity) {
            Ok(same) => assert!(same.text() == text, "{path:?} breaks the identity law"),
            // The parser's own tests hold its verdicts against CPython's.
            Err(error) if error.errors().all(|error| error.pass().is_none()) => continue,
            Err(error) => panic!("{error}"),
        }
        let lowered = transpile(source.clone(), &Options::new()).unwrap_or_else(|error| {
            refused.push(error.to_string());
            assert!(error.errors().all(|error| !error.message().contains("pass `")), "{error}");
            let skipped = error.errors().filter_map(|error| error.pass());
            transpile(source, &Options::new().skip(skipped)).unwrap_or_else(|error| panic!("{error}"))
        });
        lowered.map().verify().unwrap();
        if lowered.text() != text {
            changed += 1;
            fs::write(folder.path().join(format!("{changed}.py")), lowered.text()).unwrap();
            fs::write(folder.path().join(format!("{changed}.path")), path.to_str().unwrap()).unwrap();
        }
    }
    println!("{changed} files changed; refused:\n{}", refused.join("\n"));
    assert!(changed > 1000 && refused.len() < 30);
    assert_eq!(
        stdout_of(Command::new(python(VERSION)).args(["-Wignore", "-c", COMPILE]).arg(folder.path())),
        ""
    );
}
