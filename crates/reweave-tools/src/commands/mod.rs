//! One module a command. Each has a `clap::Args` struct named `Args`, whose doc comment is the
//! command's help, with a method `run` that returns `anyhow::Result<()>`.

mod adopt;
mod build;
mod chain;
mod completions;
mod compose;
mod convert;
mod embeds;
mod evm;
mod lookup;
mod lsp;
mod man;
mod passes;
mod remap;
mod rewrite;
mod segments;
mod splice;
mod transpile;
mod validate;
mod view;

use crate::cli::Takes::{Nothing, Settings, SettingsAndReverse};
use crate::{Command, Language};

/// Every command of a program, in the order in which `--help` lists them.
pub(crate) fn all(language: &Language, added: Vec<Command>) -> Vec<Command> {
    let mut first = vec![
        Command::built_in("transpile", SettingsAndReverse, transpile::Args::run),
        Command::built_in("build", SettingsAndReverse, build::Args::run),
        Command::built_in("passes", Nothing, passes::Args::run),
    ];
    let mut last = vec![
        // Making maps.
        Command::built_in("splice", Nothing, |args, _| splice::Args::run(args)),
        Command::built_in("adopt", Nothing, |args, _| adopt::Args::run(args)),
        // Reading maps.
        Command::built_in("segments", Nothing, |args, _| segments::Args::run(args)),
        Command::built_in("lookup", Nothing, |args, _| lookup::Args::run(args)),
        Command::built_in("view", SettingsAndReverse, view::Args::run),
        Command::built_in("validate", Nothing, |args, _| validate::Args::run(args)),
        Command::built_in("convert", Nothing, |args, _| convert::Args::run(args)),
        Command::built_in("compose", Nothing, |args, _| compose::Args::run(args)),
        Command::built_in("evm", Nothing, |args, _| evm::Args::run(args)),
        Command::built_in("remap", Nothing, remap::Args::run),
    ];
    // Editors and shells.
    last.extend(language.server.is_some().then(|| Command::built_in("lsp", Settings, lsp::Args::run)));
    last.push(Command::built_in("completions", Nothing, completions::Args::run));
    last.push(Command::built_in("man", Nothing, man::Args::run));

    for ours in [&mut first, &mut last] {
        ours.retain(|command| added.iter().all(|theirs| theirs.name() != command.name()));
    }
    first.into_iter().chain(added).chain(last).collect()
}
