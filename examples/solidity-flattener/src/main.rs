//! A Solidity import flattener, where a program counter leads back to the original file.
//!
//! `transpile` joins a contract and its imports into one text. `reverts` also compiles that, and says where
//! each `REVERT` in the bytecode was written. The compiler is `$SOLC`, or else npm's, through `npx`.
//!
//! ```console
//! $ cargo run -p example-solidity-flattener -- reverts examples/solidity-flattener/contracts/Vault.sol Vault
//! ```
//!
//! Read `flatten.rs` first. solc's map leads from the bytecode to the flat text, and the pipeline's from there
//! to the author's files.

mod flatten;
mod solc;
mod syntax;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use reweave::ColumnUnit;
use reweave_formats::solidity::Code;
use reweave_tools::{Cli, Command, Language, Transpiler, clap};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const REVERT: u8 = 0xfd;

fn main() -> ExitCode {
    Cli::new("example-solidity-flattener", Language::new("sol", "flat.sol", flatten::pipeline()))
        .command(Command::with_transpiler("reverts", reverts))
        .main()
}

/// Compile a contract, and say where each REVERT in its bytecode was written
#[derive(clap::Args)]
struct Reverts {
    /// The file that holds the contract
    file: PathBuf,

    /// The contract's name
    contract: String,
}

fn reverts(args: Reverts, transpiler: Transpiler) -> Result<ExitCode> {
    let flat = transpiler.run_file(args.file)?;
    let map = flat.map();
    println!("Flattened {} files into {} lines.", map.sources().len(), flat.text().lines().count());

    let program = solc::compile("Flat.sol", flat.text())?.program(&args.contract, Code::Runtime)?;
    for instruction in program.instructions().iter().filter(|instruction| instruction.opcode() == REVERT) {
        // The compiler also writes Yul of its own, for overflow checks and the like.
        let is_ours = |source| program.source(source).is_some_and(|file| !file.is_generated());
        let span = instruction.entry().span().filter(|span| is_ours(span.source()));
        let Some(origin) = span.and_then(|span| span.origin(map)) else { continue };

        let file = map.source(origin.source());
        let lines = file.line_index().ok_or("a source has no text")?;
        let place = lines.line_col(origin.range().start(), ColumnUnit::Utf16).one_based();
        let code = map.source_text(origin).and_then(|text| text.lines().next()).unwrap_or_default();
        println!("pc {:3}: {}:{place}: {code}", instruction.pc(), file.name());
    }
    Ok(ExitCode::SUCCESS)
}
