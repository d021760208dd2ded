use std::collections::{HashMap, HashSet};
use std::num::NonZeroU16;
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use reweave::Diagnostic;

use crate::cli::Invocation;
use crate::flags::ColumnsFlag;
use crate::map_file::MapFlags;
use crate::output::Outputs;
use crate::{Build, BuildReport, depfile, diagnostics, exit, terminal};

const EXAMPLES: &str = "\
Examples:
  reweave build src -o dist\tTranspile src/**/*.{source} and copy the rest
  reweave build src -o dist --watch\tThen rebuild whatever changes
  reweave build src -o dist --check\tFail if dist is out of date
  reweave build src --check\tFail if any file does not transpile
  reweave build lib -o src --reverse\tTurn a tree of .{target} files into .{source} files";

/// Transpile a whole folder
///
/// Other files are copied. Version-control folders, virtual environments, caches and the output folder
/// are left alone, and an output that is up to date is not written again.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The folder of sources
    #[arg(value_name = "DIR")]
    source: PathBuf,

    /// The folder to write to
    #[arg(short, long, value_name = "DIR", required_unless_present = "check")]
    output: Option<PathBuf>,

    /// Write nothing; fail if a file does not transpile, or an output is missing or out of date
    #[arg(long)]
    check: bool,

    /// Keep running, and rebuild what changes
    #[arg(short, long)]
    watch: bool,

    /// Write a rule for make or ninja here, whose target is FILE itself, with all that the build read
    #[arg(long, value_name = "FILE", conflicts_with_all = ["check", "watch"])]
    depfile: Option<PathBuf>,

    /// How many threads to use [default: one a core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroU16>,

    /// Show no progress bar and no summary
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    columns: ColumnsFlag,

    #[command(flatten)]
    map: MapFlags,
}

impl Args {
    pub(crate) fn run(self, Invocation { transpiler, .. }: Invocation) -> Result<()> {
        let save_options = self.map.options(&[&transpiler.output_path("output".as_ref())])?;
        let is_routine = &*transpiler.language().is_routine.clone();
        let mut build = Build::new(transpiler, &self.source)
            .check(self.check)
            .save_options(save_options)
            .threads(self.jobs.map_or(0, |jobs| jobs.get().into()));
        if let Some(output) = &self.output {
            ensure!(
                output.as_os_str() != "-",
                exit::usage("-o: a folder cannot be written to standard output")
            );
            build = build.output(output);
        }
        if !self.quiet {
            build = build.progress(progress_bar());
        }
        if self.watch {
            let mut notice =
                (!self.quiet).then(|| format!("watching {} (Ctrl-C stops)", self.source.display()));
            return Ok(build.watch(|report| {
                self.show(&report, is_routine);
                notice.take().into_iter().for_each(terminal::message);
                ControlFlow::Continue(())
            })?);
        }
        let report = build.run()?;
        self.show(&report, is_routine);
        ensure!(report.succeeded(), exit::silently(1));
        let Some(path) = &self.depfile else { return Ok(()) };
        // An output that is up to date keeps its old time stamp, so it cannot be the target.
        let mut outputs = Outputs::new();
        report.inputs().for_each(|input| _ = outputs.protect(input));
        outputs.add(path, depfile::rule(path, report.inputs())?.into_bytes()).write()
    }

    fn show(&self, report: &BuildReport, is_routine: &dyn Fn(&Diagnostic) -> bool) {
        for of_a_file in without_repeats(report, is_routine) {
            diagnostics::show_all(&of_a_file, self.columns.unit());
        }
        report
            .outdated()
            .iter()
            .for_each(|path| terminal::message(format!("out of date: {}", path.display())));
        if !self.quiet {
            for (note, sources) in report.notes() {
                let others = (sources.len() > 1).then(|| format!(" and {}", more_files(sources.len() - 1)));
                terminal::message(format!(
                    "note: {note} (for {}{})",
                    sources[0].display(),
                    others.unwrap_or_default()
                ));
            }
            terminal::message(format_args!("{report} in {:.2} s", report.time().as_secs_f64()));
        }
    }
}

/// The diagnostics of each file. Only the first file keeps a routine warning, which then counts the others.
fn without_repeats(report: &BuildReport, is_routine: &dyn Fn(&Diagnostic) -> bool) -> Vec<Vec<Diagnostic>> {
    let folds = |diagnostic: &Diagnostic| !diagnostic.is_error() && is_routine(diagnostic);
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for of_a_file in &report.diagnostics {
        let messages: HashSet<_> = of_a_file.iter().filter(|it| folds(it)).map(Diagnostic::message).collect();
        messages.into_iter().for_each(|message| *counts.entry(message).or_default() += 1);
    }
    let mut shown = |diagnostic: &Diagnostic| match folds(diagnostic) {
        false => Some(diagnostic.clone()),
        true => Some(match counts.remove(diagnostic.message())? - 1 {
            0 => diagnostic.clone(),
            others => diagnostic.clone().with_note(format!("the same goes for {}", more_files(others))),
        }),
    };
    report.diagnostics.iter().map(|of_a_file| of_a_file.iter().filter_map(&mut shown).collect()).collect()
}

fn more_files(count: usize) -> String {
    format!("{count} more {}", if count == 1 { "file" } else { "files" })
}

/// It draws only on a terminal.
fn progress_bar() -> impl Fn(usize, usize) {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files").expect("the template is valid");
    let bar = ProgressBar::no_length().with_style(style);
    move |done, total| match done {
        _ if done == total => bar.finish_and_clear(),
        0 => {
            bar.set_length(total as u64);
            bar.reset();
        }
        _ => bar.set_position(done as u64),
    }
}
