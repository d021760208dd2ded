use std::io;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use reweave_formats::ReadOptions;

use crate::cli::Invocation;
use crate::flags::DialectFlags;
use crate::remap::{Format, Remapper};
use crate::{exit, terminal};

const EXAMPLES: &str = "\
Examples:
  node dist/app.js 2>&1 | reweave remap
  gcc -c out/main.c 2>&1 | reweave remap --format gcc
  reweave remap --maps dist < server.log       A log from a browser or another machine
  reweave remap --maps dist --follow < crash   Through the maps of every step of the build

Each file's map is FILE.map, or the one that its last comment names. Other lines pass unchanged.
The exit status is 1 if a map was stale or could not be read.";

/// Turn the positions in a tool's messages, a stack trace or a log into the author's
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The tool that wrote standard input [default: recognised where that is safe]
    #[arg(long, value_name = "TOOL", value_parser = format_parser())]
    format: Option<Format>,

    /// Look here for the maps of URLs and of other machines' paths; may be repeated
    #[arg(long, value_name = "DIR")]
    maps: Vec<PathBuf>,

    /// Go on through each source's own map
    #[arg(long)]
    follow: bool,

    #[command(flatten)]
    dialects: DialectFlags,
}

impl Args {
    pub(crate) fn run(self, Invocation { transpiler, .. }: Invocation) -> Result<()> {
        let remapper = (self.maps.into_iter().fold(Remapper::new(), Remapper::maps))
            .format(self.format)
            .follow(self.follow)
            .read_options(self.dialects.apply_to(ReadOptions::lenient()))
            .source_extension(transpiler.language().source_extension());
        let mut had_bad_map = false;
        remapper.run(io::stdin(), terminal::stdout(), |warning| {
            had_bad_map |= warning.is_bad_map();
            terminal::warn(warning);
        })?;
        ensure!(!had_bad_map, exit::silently(1));
        Ok(())
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let value =
        |format: Format| PossibleValue::new(format.name()).aliases(format.aliases()).help(format.about());
    PossibleValuesParser::new(Format::all().map(value)).try_map(|name| name.parse::<Format>())
}
