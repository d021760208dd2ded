use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use reweave_formats::{MapFile, ReadOptions};

use crate::flags::DialectFlags;
use crate::{exit, input, map_file, terminal};

const EXAMPLES: &str = "\
Examples:
  reweave validate dist/app.js.map
  reweave validate dist/*.map --ranges-dialect bitset
  reweave validate dist/app.js          # The map that its comment names, or holds.";

/// Check source maps strictly against ECMA-426
///
/// Every fault that the standard lets a reader pass over is an error here. A map that reweave wrote is also
/// held against the files that it names.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Maps, or generated files that have one; `-` is standard input
    #[arg(value_name = "MAP", required = true)]
    maps: Vec<PathBuf>,

    #[command(flatten)]
    dialects: DialectFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let mut all_valid = true;
        for path in &self.maps {
            match map_file::open_with(path, &self.dialects.apply_to(ReadOptions::strict())) {
                Ok(file) => {
                    map_file::show_warnings(path, &file);
                    terminal::print(format!(
                        "{}: valid, {}\n",
                        terminal::printable(&input::name(path)),
                        summary(&file)
                    ))?;
                }
                Err(first) => {
                    all_valid = false;
                    self.report_faults(path, &first);
                }
            }
        }
        if all_valid { Ok(()) } else { Err(exit::silently(1)) }
    }

    /// Strict reading stops at the first fault. Lenient reading lists those after it too.
    fn report_faults(&self, path: &Path, first: &anyhow::Error) {
        terminal::error(first);
        if !path.is_file() {
            return;
        }
        let Ok(file) = map_file::open_with(path, &self.dialects.apply_to(ReadOptions::lenient())) else {
            return;
        };
        for fault in file.warnings().iter().skip_while(|&fault| Some(fault) != first.downcast_ref()).skip(1) {
            terminal::error(&anyhow!(fault.clone()).context(input::name(path)));
        }
    }
}

fn summary(file: &MapFile) -> String {
    let map = file.source_map();
    let count =
        |count: usize, noun: &str| Some(format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
    let parts = [
        count(map.mappings().len(), "mapping"),
        count(map.sources().len(), "source"),
        map.ranges_dialect().map(|dialect| format!("range mappings ({dialect})")),
        map.scopes_dialect().map(|dialect| format!("scopes ({dialect})")),
        map.debug_id().map(|id| format!("debug id {id}")),
        file.is_exact().then(|| "exact at every byte".to_owned()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
