//! Finds the outside data and tools that the ignored tests need.
//!
//! `.ci/install` puts the tools in place. Whatever is missing is a panic that says what to do,
//! so a test never passes by being skipped.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The Pythons that [`python`] offers, oldest first.
pub const PYTHON_VERSIONS: [&str; 6] = ["3.10", "3.11", "3.12", "3.13", "3.14", "3.15"];

/// The root of the checkout.
pub fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("this crate is in crates/")
}

/// A file or folder in the workspace's `tests/`.
pub fn fixture(relative: &str) -> PathBuf {
    workspace_root().join("tests").join(relative)
}

/// A file or folder of the outside test data: `$REWEAVE_SHARED`, by default `../shared`.
///
/// Name the folder in the test's reason, as in `#[ignore = "needs conformance/scopes"]`. That is how
/// `.ci/run` finds the tests to skip when the folder is missing.
#[track_caller]
pub fn shared(relative: &str) -> PathBuf {
    let root = variable("REWEAVE_SHARED").unwrap_or_else(|| workspace_root().with_file_name("shared"));
    let path = root.join(relative);
    assert!(
        path.exists(),
        "{} is missing. The official files are at https://github.com/tc39/source-map-tests, and \
         book/src/contributing.md says where each folder comes from. REWEAVE_SHARED names another place.",
        path.display()
    );
    path
}

/// An interpreter of one of [`PYTHON_VERSIONS`] that has `typing_extensions`.
#[track_caller]
pub fn python(version: &str) -> PathBuf {
    installed(&format!("python{version}/bin/python"))
}

/// The interpreter behind [`python`], outside its virtual environment.
pub fn base_python(version: &str) -> PathBuf {
    python(version).canonicalize().expect("the environment links to its interpreter")
}

/// The virtual environment that holds `.ci/tools/python-tools.txt`.
#[track_caller]
pub fn venv() -> PathBuf {
    installed("venv")
}

/// An interpreter that has `.ci/tools/python-old-tools.txt`.
#[track_caller]
pub fn python_with_old_tools() -> PathBuf {
    installed("old-venv/bin/python")
}

/// A program from the lists in `.ci/tools`, such as `ruff`, `pyright` or `nvim`, or else from `PATH`.
/// `python` is the interpreter of [`venv`].
#[track_caller]
pub fn tool(name: &str) -> PathBuf {
    let ours = ["venv/bin", "node/node_modules/.bin", "conda/bin"].map(installed);
    let path = env::var_os("PATH").unwrap_or_default();
    let mut candidates = ours.into_iter().chain(env::split_paths(&path)).map(|folder| folder.join(name));
    match candidates.find(|candidate| candidate.is_file()) {
        Some(found) => found,
        None => panic!("`{name}` is missing: list it in .ci/tools and run .ci/install"),
    }
}

/// The unpacked source of a package from `.ci/tools/sdists.txt`.
#[track_caller]
pub fn sdist(name: &str) -> PathBuf {
    installed(&format!("sdists/{name}"))
}

/// The folder that holds `.ci/tools/npm.txt`.
#[track_caller]
pub fn node_modules() -> PathBuf {
    installed("node/node_modules")
}

/// The folder of one npm package, or a file in it.
#[track_caller]
pub fn npm_package(relative: &str) -> PathBuf {
    installed(&format!("node/node_modules/{relative}"))
}

/// Node, set up so that `require` finds [`node_modules`].
#[track_caller]
pub fn node() -> Command {
    let mut command = Command::new(tool("node"));
    command.env("NODE_PATH", node_modules());
    command
}

/// The folder of a Python's standard library.
pub fn stdlib(version: &str) -> PathBuf {
    let script = "import sysconfig; print(sysconfig.get_path('stdlib'))";
    stdout_of(Command::new(python(version)).args(["-c", script])).trim_end().into()
}

/// Every `.py` file of [`stdlib`], sorted. Its `test` package is included, so a few are not UTF-8
/// or not Python.
pub fn stdlib_files(version: &str) -> Vec<PathBuf> {
    let root = stdlib(version);
    let mut files = files_under(&root, "py");
    let packages = root.join("site-packages");
    files.retain(|file| !file.starts_with(&packages));
    files
}

/// The files with this extension anywhere under `folder`, sorted. There must be at least one.
#[track_caller]
pub fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
        for entry in entries.map(Result::unwrap) {
            let path = entry.path();
            if entry.file_type().unwrap().is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|found| found == extension) {
                files.push(path);
            }
        }
    }
    assert!(!files.is_empty(), "no .{extension} file under {}", folder.display());
    files.sort();
    files
}

/// Runs a command that must succeed, and returns what it printed.
#[track_caller]
pub fn stdout_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?} failed ({}):\n{stdout}{stderr}", output.status);
    stdout.into_owned()
}

/// A path in the tool folder, which `.ci/env` locates by the same rule.
#[track_caller]
fn installed(relative: &str) -> PathBuf {
    let tools = variable("REWEAVE_TOOLS").unwrap_or_else(|| {
        let home_cache = || env::home_dir().unwrap_or_default().join(".cache");
        variable("XDG_CACHE_HOME").unwrap_or_else(home_cache).join("reweave-ci")
    });
    let path = tools.join(relative);
    assert!(path.exists(), "{} is missing: run .ci/install", path.display());
    path
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}
