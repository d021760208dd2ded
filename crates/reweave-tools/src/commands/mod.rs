//! One module a command. Each has a `clap::Args` struct named `Args`, whose doc comment is the
//! command's help, with a method `run(self) -> anyhow::Result<()>`.

mod adopt;
mod build;
mod check;
mod completions;
mod compose;
mod convert;
mod evm;
mod lookup;
mod lsp;
mod man;
mod passes;
mod remap;
mod run;
mod segments;
mod splice;
mod transpile;
mod validate;
mod view;

macro_rules! commands {
    ($($variant:ident => $module:ident,)*) => {
        #[derive(clap::Subcommand)]
        pub(crate) enum Command {
            $($variant($module::Args),)*
        }

        impl Command {
            pub(crate) fn run(self) -> anyhow::Result<()> {
                match self {
                    $(Self::$variant(args) => args.run(),)*
                }
            }
        }
    };
}

// `--help` lists them in this order.
commands! {
    // The reference language.
    Transpile => transpile,
    Build => build,
    Passes => passes,
    Run => run,
    Check => check,

    // Making maps.
    Splice => splice,
    Adopt => adopt,

    // Reading maps.
    Segments => segments,
    Lookup => lookup,
    View => view,
    Validate => validate,
    Convert => convert,
    Compose => compose,
    Evm => evm,
    Remap => remap,

    // Editors and shells.
    Lsp => lsp,
    Completions => completions,
    Man => man,
}
