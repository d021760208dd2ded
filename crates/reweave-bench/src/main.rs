//! Benchmarks of reweave beside its peers: one process, one thread, one allocator.
//!
//! Every contender must give the same answer before any is timed. Only the ratios carry over to other
//! machines.

mod commits;
mod corpus;
mod edits;
mod follow;
mod formats;
mod harness;
mod heap;
mod keystroke;
mod report;
mod splicer;
mod startup;
// A link, since `cargo package --workspace` refuses a dependency on a crate that is never published.
#[allow(dead_code, unreachable_pub)]
mod test_support;
mod transpile;

use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;

use crate::corpus::Corpus;
use crate::harness::Bench;

/// Runs reweave's benchmarks beside its peers, and prints times, ratios and peak heap.
#[derive(Parser)]
struct Arguments {
    /// Run only the workloads whose titles contain one of these, such as "W1" or "1 MB".
    filters: Vec<String>,
    /// Run the smallest sizes once each, to see that everything works.
    #[arg(long)]
    smoke: bool,
    /// Seconds to spend on repeating each workload.
    #[arg(long, default_value_t = 2.0)]
    seconds: f64,
    /// Time only the contenders whose names contain this, for profiling.
    #[arg(long)]
    only: Option<String>,
    /// Also write the results to this file as JSON.
    #[arg(long)]
    json: Option<PathBuf>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Arguments { filters, smoke, seconds, only, json } = Arguments::parse();
    let mut bench = Bench::new(filters, only, smoke, Duration::try_from_secs_f64(seconds)?);
    let corpus = Corpus::load()?;
    edits::run(&mut bench, &corpus);
    formats::run(&mut bench)?;
    follow::run(&mut bench, &corpus)?;
    commits::run(&mut bench, &corpus);
    transpile::run(&mut bench, &corpus);
    splicer::run(&mut bench, &corpus);
    startup::run(&mut bench)?;
    keystroke::run(&mut bench, &corpus)?;
    let results = bench.finish();
    if results.is_empty() {
        return Err("no workload matches the filters".into());
    }
    report::print_real_against_plain(&results);
    report::print_growth(&results);
    if let Some(path) = json {
        std::fs::write(path, report::to_json(&results))?;
    }
    Ok(())
}
