mod files;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use anyhow::{Context, Result, bail, ensure};
use reweave_formats::solidity::{Code, CompilerOutput, Instruction, Jump};
use reweave_map::{ColumnUnit, OneBased};
use serde::Serialize;

use self::files::Files;
use crate::flags::{ColumnsFlag, DialectFlags};
use crate::{exit, input, map_file, terminal};

const EXAMPLES: &str = "\
Examples:
  reweave evm out.json --contract Token --pc 1234          What was this compiled from?
  reweave evm out.json --contract Token --at Token.sol:41:9    What was this compiled to?
  reweave evm out.json --contract lib/Math.sol:Math --creation --pc 0x1f --json
  reweave evm out/Token.sol/Token.json --pc 1234           In a Foundry project

If a source FILE was generated and has FILE.map beside it, answers are in the files that it came from.";

/// Map a Solidity contract's program counters to its source, and back
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group(clap::ArgGroup::new("question").args(["pc", "at"]).required(true)))]
pub(crate) struct Args {
    /// The output of `solc --standard-json`, or an artifact or build-info file of Foundry or Hardhat
    #[arg(value_name = "OUTPUT.json")]
    output: PathBuf,

    /// The contract, as NAME or FILE:NAME [default: the only one]
    #[arg(long, value_name = "NAME")]
    contract: Option<String>,

    /// A program counter, in decimal or as 0x1f; may be repeated
    #[arg(long, value_name = "N", value_parser = parse_pc)]
    pc: Vec<usize>,

    /// A place in a source: list the instructions that start there, or else the closest around it
    #[arg(long, value_name = "FILE:LINE:COL", value_parser = parse_place)]
    at: Option<(String, OneBased)>,

    /// Use the code that deploys the contract, not the code that runs in it
    #[arg(long)]
    creation: bool,

    /// The folder that the names of sources start from [default: the project's, or that of OUTPUT.json]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,

    /// Answer in the files that the compiler read, even if they have maps
    #[arg(long)]
    no_follow: bool,

    /// Print one JSON object for each instruction
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    columns: ColumnsFlag,

    #[command(flatten)]
    dialects: DialectFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let output = self.open()?;
        let contract = self.contract(&output)?;
        let code = if self.creation { Code::Creation } else { Code::Runtime };
        let program = output.program(&contract, code).with_context(|| input::name(&self.output))?;
        let root = self.root.as_deref().unwrap_or(output.root());
        let mut files = Files::new(&program, root, (!self.no_follow).then_some(self.dialects));
        let unit = self.columns.unit();
        let instructions = match &self.at {
            Some((file, place)) => files.instructions_at(file, *place, unit)?,
            None => self.pc.iter().map(|&pc| program.instruction_at(pc)).collect::<Result<_, _>>()?,
        };
        if let Some((file, place)) = self.at.as_ref().filter(|_| instructions.is_empty()) {
            let (code, other) = if self.creation { ("creation", "without") } else { ("runtime", "with") };
            bail!(
                "no {code} code of {} comes from {file}:{place}; try {other} --creation",
                terminal::printable(&contract)
            );
        }
        files.load_for(instructions.iter().copied())?;
        let misfits: Vec<_> = instructions.iter().filter_map(|it| files.misfit(it)).collect();
        ensure!(misfits.len() < instructions.len(), misfits[0].clone());
        files.warn(&instructions);
        let mut out = terminal::stdout();
        for instruction in instructions {
            let found = Found::new(instruction, &files, unit);
            writeln!(out, "{}", if self.json { serde_json::to_string(&found)? } else { found.to_string() })?;
        }
        Ok(out.flush()?)
    }

    fn open(&self) -> Result<CompilerOutput> {
        // The user's own path may be a pipe, unlike those that belong to it.
        let mut contents = Some(input::read_text(&self.output)?.into_bytes());
        let read = |path: &Path| contents.take().map_or_else(|| map_file::read_named(path), Ok);
        let list = |folder: &Path| {
            fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()).collect()
        };
        CompilerOutput::open(&self.output, self.contract.as_deref(), read, list)
            .with_context(|| input::name(&self.output))
    }

    fn contract(&self, output: &CompilerOutput) -> Result<String> {
        match (&self.contract, &output.contracts().collect::<Vec<_>>()[..]) {
            (Some(contract), _) => Ok(contract.clone()),
            (None, [(_, only)]) => Ok((*only).to_owned()),
            (None, all) => {
                Err(exit::usage(format_args!("there are {} contracts; pick one with --contract", all.len())))
            }
        }
    }
}

#[derive(Serialize)]
struct Found<'a> {
    pc: usize,
    instruction: usize,
    source: Option<&'a str>,
    offset: Option<u32>,
    length: Option<u32>,
    line: Option<u32>,
    column: Option<u32>,
    #[serde(serialize_with = "as_letter")]
    jump: Jump,
    depth: u32,
    #[serde(skip)]
    text: Option<&'a str>,
}

impl<'a> Found<'a> {
    fn new(instruction: &Instruction, files: &'a Files<'_>, unit: ColumnUnit) -> Self {
        let entry = instruction.entry();
        let origin = entry.span().and_then(|span| files.origin(span));
        let position = origin
            .filter(|_| files.misfit(instruction).is_none())
            .and_then(|(file, range)| Some(file.line_index()?.line_col(range.start(), unit).one_based()));
        Self {
            pc: instruction.pc(),
            instruction: instruction.index(),
            source: origin.map(|(file, _)| file.name()).filter(|name| !name.is_empty()),
            offset: origin.map(|(_, range)| range.start().into()),
            length: origin.map(|(_, range)| range.len().into()),
            line: position.map(|position| position.line()),
            column: position.map(|position| position.column()),
            jump: entry.jump(),
            depth: entry.modifier_depth(),
            text: origin.and_then(|(file, range)| file.text()?.get(std::ops::Range::<usize>::from(range))),
        }
    }
}

impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let source = terminal::printable(self.source.unwrap_or("<unnamed>"));
        write!(f, "pc {}, instruction {}: ", self.pc, self.instruction)?;
        match (self.line.zip(self.column), self.offset) {
            (Some((line, column)), _) => write!(f, "{source}:{line}:{column}")?,
            (None, Some(offset)) => write!(f, "{source} offset {offset}")?,
            (None, None) => f.write_str("unmapped")?,
        }
        if let Some(text) = self.text {
            let shown: String = text.chars().take_while(|c| !matches!(c, '\r' | '\n')).take(60).collect();
            write!(
                f,
                " `{}{}`",
                terminal::printable(&shown),
                if shown.len() < text.len() { "…" } else { "" }
            )?;
        }
        f.write_str(match self.jump {
            Jump::Into => ", jumps into a function",
            Jump::Out => ", returns",
            _ => "",
        })?;
        if self.depth > 0 { write!(f, ", modifier depth {}", self.depth) } else { Ok(()) }
    }
}

fn as_letter<S: serde::Serializer>(jump: &Jump, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(jump)
}

fn parse_pc(text: &str) -> Result<usize, std::num::ParseIntError> {
    text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| usize::from_str_radix(digits, 16))
}

fn parse_place(text: &str) -> Result<(String, OneBased), &'static str> {
    let mut parts = text.rsplitn(3, ':');
    let mut number = || parts.next()?.parse().ok();
    let ((column, line), file) = number().zip(number()).zip(parts.next()).ok_or("expected FILE:LINE:COL")?;
    Ok((file.to_owned(), OneBased::new(line, column).ok_or("lines and columns count from 1")?))
}
