//! Rewrites the positions in other tools' output, for `remap` and `check`.
//!
//! A [`Filter`] offers each line to the [`formats`], one file a tool. They ask [`Maps`] for the file that
//! the line names, and that [`Generated`] file for the author's position.

mod carets;
mod excerpt;
mod filter;
mod formats;
mod generated;
mod json;
mod lines;
mod maps;
mod span;
mod urls;

pub(crate) use self::filter::Filter;
pub(crate) use self::formats::Format;
use self::generated::{Found, Generated};
use self::lines::Line;
pub(crate) use self::maps::Maps;
use self::span::Span;

/// A regular expression that is compiled on first use.
macro_rules! pattern {
    ($pattern:expr) => {{
        static PATTERN: std::sync::LazyLock<regex_lite::Regex> =
            std::sync::LazyLock::new(|| regex_lite::Regex::new($pattern).expect("the pattern is valid"));
        &*PATTERN
    }};
}

use pattern;
