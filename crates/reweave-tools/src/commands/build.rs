use std::fs;
use std::num::NonZeroU16;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::cli::Invocation;
use crate::exit;
use crate::flags::ColumnsFlag;
use crate::map_file::MapFlags;
use crate::tree::{Build, Mode};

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
        let build = Build {
            source: &self.source,
            mode: self.mode()?,
            transpiler: &transpiler,
            map_flags: &self.map,
            columns: self.columns.unit(),
            quiet: self.quiet,
        };
        // As much stack as the main thread has, so that `build` takes whatever `transpile` does.
        let pool = rayon::ThreadPoolBuilder::new().stack_size(8 << 20);
        let threads = self.jobs.map_or(0, |jobs| jobs.get().into());
        pool.num_threads(threads).build_global().context("cannot start the threads")?;
        if self.watch {
            return build.watch();
        }
        let report = build.run()?;
        report.show(self.quiet);
        if report.succeeded() { Ok(()) } else { Err(exit::silently(1)) }
    }

    fn mode(&self) -> Result<Mode<'_>> {
        let Some(output) = &self.output else { return Ok(Mode::Verify) };
        ensure!(output.as_os_str() != "-", exit::usage("-o: a folder cannot be written to standard output"));
        ensure!(
            output.is_dir() || !output.exists(),
            "cannot write into {}: it is not a folder",
            output.display()
        );
        if !self.check && self.source.is_dir() {
            // Only a folder that exists can be told apart from the sources: think of `new/../src`.
            fs::create_dir_all(output).with_context(|| format!("cannot write {}", output.display()))?;
        }
        ensure!(
            !(output.is_dir() && self.source.is_dir() && same_file::is_same_file(output, &self.source)?),
            "cannot build {} into itself: its outputs would be taken for inputs; name another folder",
            self.source.display()
        );
        Ok(if self.check { Mode::Compare(output) } else { Mode::Write(output) })
    }
}
