//! The `reweave` binary: the toolchain of `.by`.

use std::process::ExitCode;

use reweave_by::{Options, Reader, Target, needs_typing_extensions};
use reweave_python::{Python, check_coding_line};
use reweave_tools::{Cli, Language, Setting, Settings};

const TARGET: Setting<Target> = Setting::new(
    "target",
    "VERSION",
    "The oldest Python that the output must run on, from 3.10 to 3.15 [default: 3.10]",
);

const MAX_TOKENS: Setting<usize> = Setting::new(
    "max-tokens",
    "COUNT",
    "Refuse a file of more tokens than this, before or after lowering [default: 6000000]",
);

const NEEDS_EXTENSIONS: &str = "the output needs the package typing_extensions, so list it as a dependency";

const PYTHON: Python = Python::new()
    .version_setting("target")
    .hide_helpers(&["_by_lazy_module", "load_and_access"])
    .as_written(reweave_by::as_written);

fn main() -> ExitCode {
    Cli::new("reweave", language())
        .about("Rewrite text without losing track of where it came from")
        .version(env!("CARGO_PKG_VERSION"))
        .command(PYTHON.run_command())
        .command(PYTHON.check_command())
        .main()
}

fn language() -> Language {
    let mut language = Language::with_options("by", "py", reweave_by::forward(), options)
        .reverse_with_options(reweave_by::reverse(), options)
        .setting(TARGET)
        .setting(MAX_TOKENS)
        .settings_file("pyproject.toml", &["tool", "reweave"])
        .check_source(check_coding_line)
        .build_note(|python| needs_typing_extensions(python).then(|| NEEDS_EXTENSIONS.to_owned()))
        .routine_warnings(reweave_by::is_routine)
        .language_server(&["ty", "server"], |proxy| {
            PYTHON
                .configure_proxy(proxy)
                .import_point(reweave_by::header_end)
                .generated_names(|name| name.starts_with("_by_"))
        });
    language = reweave_by::feature_passes().fold(language, |it, (pass, text)| it.describe_pass(pass, text));
    language = reweave_by::opt_in_passes().fold(language, |it, (pass, text)| it.opt_in_pass(pass, text));
    reweave_by::supporting_passes().fold(language, |it, (pass, text)| it.supporting_pass(pass, text))
}

fn options(settings: &Settings) -> Options {
    let reader = match settings.is_for_checker() {
        true if settings.is_for("ty") => Reader::Ty,
        true => Reader::Checker,
        false => Reader::Interpreter,
    };
    let options = Options::new()
        .with_target(settings.get(TARGET).unwrap_or_default())
        .with_reader(reader)
        .skip(settings.skipped())
        .enable(settings.enabled());
    let options = settings.get(MAX_TOKENS).into_iter().fold(options, Options::with_max_tokens);
    match settings.runtime_version() {
        // A Python that is newer than every target has all that the newest has.
        Some(version) => options.with_running_python(version.parse().unwrap_or(Target::PY315)),
        None => options,
    }
}
