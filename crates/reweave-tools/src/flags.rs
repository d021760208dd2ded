//! Flags that several commands share. Take one in with `#[command(flatten)]`.

use clap::ValueEnum;
use reweave_formats::{ReadOptions, scopes};
use reweave_map::ColumnUnit;

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct ColumnsFlag {
    /// What a column counts: bytes, UTF-16 units as in source maps and most editors, or code points
    #[arg(long, value_name = "UNIT", default_value = "utf16")]
    columns: Unit,
}

impl ColumnsFlag {
    pub(crate) fn unit(self) -> ColumnUnit {
        self.columns.into()
    }
}

#[derive(ValueEnum, Clone, Copy)]
pub(crate) enum Unit {
    Utf8,
    Utf16,
    Chars,
}

impl From<Unit> for ColumnUnit {
    fn from(unit: Unit) -> Self {
        match unit {
            Unit::Utf8 => Self::Utf8,
            Unit::Utf16 => Self::Utf16,
            Unit::Chars => Self::Chars,
        }
    }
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

impl DialectFlags {
    pub(crate) fn apply_to(self, options: ReadOptions) -> ReadOptions {
        options
            .ranges_dialect(self.ranges_dialect.map(Into::into))
            .scopes_dialect(self.scopes_dialect.map(Into::into))
    }
}

#[derive(ValueEnum, Clone, Copy)]
pub(crate) enum RangesDialect {
    Bitset,
    Vlq1,
    Vlq0,
}

impl From<RangesDialect> for reweave_formats::RangesDialect {
    fn from(dialect: RangesDialect) -> Self {
        match dialect {
            RangesDialect::Bitset => Self::Bitset,
            RangesDialect::Vlq1 => Self::Vlq1,
            RangesDialect::Vlq0 => Self::Vlq0,
        }
    }
}

#[derive(ValueEnum, Clone, Copy)]
pub(crate) enum ScopesDialect {
    #[value(name = "2025")]
    March2025,
    Joined,
    Split,
    BindingFirst,
}

impl From<ScopesDialect> for scopes::ScopesDialect {
    fn from(dialect: ScopesDialect) -> Self {
        match dialect {
            ScopesDialect::March2025 => Self::March2025,
            ScopesDialect::Joined => Self::Joined,
            ScopesDialect::Split => Self::Split,
            ScopesDialect::BindingFirst => Self::BindingFirst,
        }
    }
}
