//! The `reweave` binary.

fn main() -> std::process::ExitCode {
    reweave_tools::main()
}
