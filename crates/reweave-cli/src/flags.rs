//! Flags that several commands share. Take one in with `#[command(flatten)]`.

use clap::ValueEnum;

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct ColumnsFlag {
    /// What a column counts
    #[arg(long, value_name = "UNIT", default_value = "utf16")]
    pub(crate) columns: Unit,
}

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    /// Bytes
    Utf8,
    /// UTF-16 code units, as source maps and most editors do
    Utf16,
    /// Unicode code points
    Chars,
}

/// How to read the proposals whose drafts disagree.
#[derive(clap::Args, Clone, Copy, Default)]
pub(crate) struct DialectFlags {
    /// How a map's `rangeMappings` are encoded [default: detected]
    #[arg(long, value_name = "DIALECT")]
    pub(crate) ranges_dialect: Option<RangesDialect>,

    /// How a map's `scopes` are encoded [default: detected]
    #[arg(long, value_name = "DIALECT")]
    pub(crate) scopes_dialect: Option<ScopesDialect>,
}

#[derive(ValueEnum, Clone, Copy)]
pub(crate) enum RangesDialect {
    Bitset,
    Vlq1,
    Vlq0,
}

#[derive(ValueEnum, Clone, Copy)]
pub(crate) enum ScopesDialect {
    #[value(name = "2025")]
    Draft2025,
    Joined,
    Split,
    BindingFirst,
}
