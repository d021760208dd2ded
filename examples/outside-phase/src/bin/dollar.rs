//! The shortest command line that a language can have.

use example_outside_phase::pipeline;
use reweave_tools::{Cli, Language};

fn main() -> std::process::ExitCode {
    Cli::new("dollar", Language::new("dollar", "py", pipeline())).main()
}
