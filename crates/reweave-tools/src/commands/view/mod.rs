mod stand_ins;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use reweave::Output;
use reweave_formats::{ErrorKind, ReadOptions};
use reweave_view::Page;

use super::chain::{self, ChainFlags};
use super::embeds::Embeds;
use crate::cli::Invocation;
use crate::flags::{ColumnsFlag, DialectFlags};
use crate::output::Outputs;
use crate::{Transpiler, diagnostics, exit, input, map_file, terminal};

const EXAMPLES: &str = "\
Examples:
  reweave view app.{source} -o app.html\tTranspile it, and show every phase
  reweave view lib.{target} -o lib.html --reverse\tThe same, the other way
  reweave view bundle.js.map -o bundle.html\tAny map, or a generated file that has one";

/// Write a self-contained page to explore a map
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A file to transpile, a map, or a generated file that has one
    #[arg(value_name = "FILE_OR_MAP")]
    file: PathBuf,

    /// Write the page here [default: standard output]
    #[arg(short, long, value_name = "PAGE.html")]
    output: Option<PathBuf>,

    #[command(flatten)]
    chain: ChainFlags,

    #[command(flatten)]
    columns: ColumnsFlag,

    #[command(flatten)]
    dialects: DialectFlags,
}

impl Args {
    pub(crate) fn run(self, Invocation { transpiler, .. }: Invocation) -> Result<()> {
        let (is_source, mut outputs) = (transpiler.takes(&self.file), Outputs::new());
        let page = if is_source {
            self.page_of_run(transpiler, &mut outputs)?
        } else {
            self.page_of_map(&mut outputs)?
        };
        match &self.output {
            Some(path) => outputs.protect(&self.file).add(path, page.into_bytes()).write(),
            None => terminal::print(page),
        }
    }

    fn page_of_run(&self, mut transpiler: Transpiler, outputs: &mut Outputs<'_>) -> Result<String> {
        let usage = "--follow and --refine are for a map, not for a file to transpile";
        ensure!(self.chain == ChainFlags::default(), exit::usage(usage));
        transpiler.trace = true;
        let run = diagnostics::show(transpiler.run_file(&self.file), self.columns.unit())?;
        run.files_read().iter().for_each(|path| _ = outputs.protect(path));
        let path = transpiler.output_path(&self.file);
        let name_of = |further| input::name(&transpiler.direction().beside(&path, further));
        let further: Vec<_> = run.outputs().map(|(name, output)| (name_of(name), output)).collect();
        let pages = further.iter().map(|(name, output)| page_of(name, output));
        Ok(pages.fold(page_of(&input::name(&path), &run), Page::further).to_html())
    }

    fn page_of_map(&self, outputs: &mut Outputs<'_>) -> Result<String> {
        let (file, name) =
            (map_file::open(&self.file, self.dialects)?, terminal::printable(&input::name(&self.file)));
        let (arguments, options) =
            (std::slice::from_ref(&self.file), self.dialects.apply_to(ReadOptions::lenient()));
        let (file, embeds) = self.chain.join(vec![file], &options, |chain| {
            chain::protect(outputs, arguments, chain);
            Embeds::new(arguments, chain.files())
        })?;
        embeds.warn_of(file.sources().iter().chain([file.output()]));
        let map = match file.provenance() {
            Err(missing) if missing.kind() == ErrorKind::MissingText => {
                let map = stand_ins::provenance(&file).unwrap_or_else(|| Err(missing.clone()));
                map.inspect(|_| terminal::warn(format_args!("{name}: {missing}; dots stand in for it")))
            }
            found => found.cloned(),
        };
        Ok(Page::new(&map.context(name)?).sparse(!file.is_exact()).to_html())
    }
}

fn page_of<'a>(name: &'a str, output: &'a Output) -> Page<'a> {
    Page::new(output.map()).phases(output.trace()).output_name(name)
}
