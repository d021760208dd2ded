//! The same language, in which a line `use FILE` also includes that file.

use example_outside_phase::{Dollars, pipeline};
use reweave::Pipeline;
use reweave_python::Python;
use reweave_tools::{Cli, Language};

const PYTHON: Python = Python::new();

fn main() -> std::process::ExitCode {
    let including = Pipeline::new().includes("use", Dollars, |_, cx| {
        for line in cx.text().lines() {
            if let Some(path) = line.strip_prefix("use ") {
                cx.include(cx.range_of(line), path);
            }
        }
    });
    let language = Language::new("dollar", "py", including.then(pipeline()))
        .headers(|path| path.to_string_lossy().ends_with(".inc.dollar"))
        .language_server(&["ty", "server"], |proxy| PYTHON.configure_proxy(proxy));
    Cli::new("dollar-includes", language).command(PYTHON.run_command()).command(PYTHON.check_command()).main()
}
