use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use reweave::Source;
use reweave::adopt::infer_map;

use crate::map_file::{ContentFlags, map_path};
use crate::output::Outputs;
use crate::{exit, input};

/// The diff holds some twenty bytes for each token, so this keeps it near a gigabyte at worst.
const MAX_BYTES: usize = 32_000_000;

const EXAMPLES: &str = "\
Examples:
  reweave adopt app.py formatted.py -o formatted.py.map
  ruff format - < app.py > out.py && reweave adopt app.py out.py --pass ruff    # Writes out.py.map.";

/// Infer a map for a tool that gave none, such as a formatter
///
/// The two texts are matched token by token. What is equal counts as copied, and every segment is flagged as
/// inferred.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The text that the tool was given; `-` is standard input
    old: PathBuf,

    /// The text that it made; `-` is standard input
    new: PathBuf,

    /// Write the map here; `-` is standard output [default: NEW.map]
    #[arg(short, long, value_name = "MAP")]
    output: Option<PathBuf>,

    /// The tool's name, which the map gives as the pass
    #[arg(long, value_name = "NAME", default_value = "adopt")]
    pass: String,

    #[command(flatten)]
    content: ContentFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let new_file = Some(&*self.new).filter(|new| !input::is_stdin(new));
        ensure!(
            new_file.is_some() || !input::is_stdin(&self.old),
            exit::usage("the two texts cannot both come from standard input")
        );
        let map = infer_map(&read(&self.old)?, read(&self.new)?, &self.pass)?;
        let place = self.output.or(new_file.map(map_path)).unwrap_or("-".into());
        let json = self.content.options().json(&map, new_file, &place, None)?;
        Outputs::new().protect(&self.old).protect(&self.new).add(place, json.into_bytes()).write()
    }
}

fn read(path: &Path) -> Result<Source> {
    let (name, text) = (input::name(path), input::read_text(path)?);
    ensure!(text.len() <= MAX_BYTES, "{name} is larger than the limit of {} MB", MAX_BYTES / 1_000_000);
    Ok(Source::new(name, text))
}
