//! The `reweave` binary: the toolchain of `.by`.

use std::path::Path;
use std::process::ExitCode;

use reweave_by::{Options, Reader, Target};
use reweave_lsp::Proxy;
use reweave_tools::__private::{check_coding_line, check_command, run_command};
use reweave_tools::{Cli, Language, Setting, Settings};

const TARGET: Setting<Target> = Setting::new(
    "target",
    "VERSION",
    "The oldest Python that the output must run on, from 3.10 to 3.15 [default: 3.10]",
);

fn main() -> ExitCode {
    Cli::new("reweave", language())
        .about("Rewrite text without losing track of where it came from")
        .version(env!("CARGO_PKG_VERSION"))
        .command(run_command())
        .command(check_command())
        .main()
}

fn language() -> Language {
    let mut language = Language::with_options("by", "py", reweave_by::forward(), options)
        .reverse_with_options(reweave_by::reverse(), options)
        .setting(TARGET)
        .settings_file("pyproject.toml", &["tool", "reweave"])
        .check_source(check_coding_line)
        .language_server(&["ty", "server"], |proxy| {
            python_proxy(proxy)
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
    Options::new()
        .with_target(settings.get(TARGET).unwrap_or_default())
        .with_reader(reader)
        .skip(settings.skipped())
        .enable(settings.enabled())
}

fn python_proxy(proxy: Proxy) -> Proxy {
    proxy.language_id("python").restate_import(restate_import).package_folders(holds_packages)
}

/// Adding `, TypeVar` to `from typing import Any` is `from typing import TypeVar`.
fn restate_import(line: &str, addition: &str) -> Option<String> {
    let (module, _) = line.strip_prefix("from ")?.split_once(" import ")?;
    let names = addition.trim_matches([',', ' ']);
    addition.contains(',').then(|| format!("from {module} import {names}"))
}

/// A virtual or conda environment, or a folder of other tools' packages.
fn holds_packages(folder: &Path) -> bool {
    ["pyvenv.cfg", "conda-meta"].iter().any(|marker| folder.join(marker).exists())
        || ["site-packages", "node_modules"].iter().any(|name| folder.ends_with(name))
}
