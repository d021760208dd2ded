//! The same language with all that Python as a target offers: `run`, `check` and a language server.

use example_outside_phase::pipeline;
// ANCHOR: main
use reweave_python::{Python, check_coding_line};
use reweave_tools::{Cli, Language};

const PYTHON: Python = Python::new();

fn main() -> std::process::ExitCode {
    let language = Language::new("dollar", "py", pipeline())
        .settings_file("pyproject.toml", &["tool", "dollar"])
        .check_source(check_coding_line)
        .language_server(&["ty", "server"], |proxy| PYTHON.configure_proxy(proxy));
    Cli::new("dollar-python", language).command(PYTHON.run_command()).command(PYTHON.check_command()).main()
}
// ANCHOR_END: main
