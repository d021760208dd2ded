//! The `scopes` field: reading, writing, queries and composition.

mod compose;
mod conformance;
mod engine;
mod faults;
mod queries;
mod round_trip;

use std::fmt::Write;

use reweave_formats::scopes::{FrameType, Scopes, ScopesDialect};
use reweave_formats::{Position, ReadOptions, SourceEntry, SourceMap, SourceMapBuilder, WriteOptions};

const DIALECTS: [ScopesDialect; 4] =
    [ScopesDialect::March2025, ScopesDialect::Joined, ScopesDialect::BindingFirst, ScopesDialect::Split];

fn at(line: u32, column: u32) -> Position {
    Position::new(line, column)
}

/// A map with `scopes`, no mappings, and that many sources.
fn map_with(scopes: Scopes, source_count: usize) -> SourceMap {
    let mut builder = SourceMapBuilder::new();
    for index in 0..source_count {
        builder.add_source(SourceEntry::new(format!("{index}.js")));
    }
    builder.set_scopes(scopes);
    builder.finish().unwrap()
}

/// What comes back when `map` is written and read in `dialect`.
fn converted(map: &SourceMap, dialect: ScopesDialect) -> SourceMap {
    let json = map.write(&WriteOptions::new().scopes_dialect(dialect)).unwrap();
    SourceMap::read(&json, &ReadOptions::strict().scopes_dialect(dialect)).unwrap().0
}

/// The generated ranges, one a line.
fn outline(scopes: &Scopes) -> String {
    let show = |it: Position| format!("{}:{}", it.line(), it.column());
    let mut out = String::new();
    for range in scopes.ranges() {
        let depth = std::iter::successors(range.parent(), |&index| scopes.ranges()[index].parent()).count();
        write!(out, "{}{}-{}", "  ".repeat(depth), show(range.start()), show(range.end())).unwrap();
        let scope = range.definition().map(|index| &scopes.originals()[index]);
        if let Some(scope) = scope {
            write!(out, " {}@{}", scope.name().or(scope.kind()).unwrap_or("?"), scope.source()).unwrap();
        }
        if range.frame_type() != FrameType::None {
            write!(out, " {:?}", range.frame_type()).unwrap();
        }
        if let Some(site) = range.call_site() {
            write!(out, " called at {}@{}", show(site.position()), site.source()).unwrap();
        }
        for (name, binding) in scope.iter().flat_map(|scope| scope.variables()).zip(range.bindings()) {
            write!(out, " {name}={}", binding.initial().unwrap_or("-")).unwrap();
            for (from, expression) in binding.changes() {
                write!(out, "|{}={}", show(from), expression.unwrap_or("-")).unwrap();
            }
        }
        out.push('\n');
    }
    out
}
