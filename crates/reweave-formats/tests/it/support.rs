//! What the tests of ECMA-426 maps share.

use std::io;
use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use reweave_formats::{Mapping, Position, SourceEntry, SourceMap, SourceMapBuilder};
use reweave_map::{
    Labels, MapBuilder, Origin, ProvenanceMap, Source, SourceId, SourceSpan, TextRange, TextSize,
};

pub(crate) fn seeded() -> Config {
    Config { cases: 96, rng_seed: RngSeed::Fixed(426), failure_persistence: None, ..Config::default() }
}

pub(crate) fn at(line: u32, column: u32) -> Position {
    Position::new(line, column)
}

/// A map's mappings on one line, as `Mapping` prints them.
pub(crate) fn listed(map: &SourceMap) -> String {
    map.mappings().map(|mapping| format!("{mapping:?}")).collect::<Vec<_>>().join(", ")
}

/// Reads from a folder that holds just these files.
pub(crate) fn folder<'a>(files: &'a [(&str, &str)]) -> impl FnMut(&Path) -> io::Result<Vec<u8>> + 'a {
    move |path| {
        let file = files.iter().find(|(name, _)| Path::new(name) == path).ok_or(io::ErrorKind::NotFound)?;
        Ok(file.1.into())
    }
}

/// A stretch of output, with offsets into the first source.
#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Copy(u32, u32),
    Derive(&'a str, u32, u32),
    /// Derived, and carries the text of its anchor as its name.
    Rename(&'a str, u32, u32),
    Invent(&'a str),
}

pub(crate) fn byte_map(source: Source, output: &str, pieces: &[Piece<'_>]) -> ProvenanceMap {
    let (mut builder, mut text) = (MapBuilder::new(), String::new());
    let id = builder.add_source(source.clone());
    let slice = |start: u32, end: u32| &source.text().unwrap()[start as usize..end as usize];
    for &piece in pieces {
        let by_pass = Labels::new().with_pass("pass");
        let (written, origin, labels) = match piece {
            Piece::Copy(start, end) => {
                (slice(start, end), Origin::Copied(span(id, start, end)), Labels::new())
            }
            Piece::Derive(text, start, end) => (text, Origin::Derived(span(id, start, end)), by_pass),
            Piece::Rename(text, start, end) => {
                (text, Origin::Derived(span(id, start, end)), by_pass.with_name(slice(start, end)))
            }
            Piece::Invent(text) => (text, Origin::Synthetic, by_pass),
        };
        let labels = builder.add_labels(labels);
        builder.push(TextSize::of(written), origin, labels);
        text.push_str(written);
    }
    builder.finish(Source::new(output, text)).unwrap()
}

pub(crate) fn span(source: SourceId, start: u32, end: u32) -> SourceSpan {
    SourceSpan::new(source, TextRange::new(start.into(), end.into()))
}

/// Text with every kind of line end and width of character, and with words and gaps longer than a block.
pub(crate) fn any_text() -> impl Strategy<Value = String> {
    let atom = prop_oneof![
        8 => "[a-c_1]{1,5}|[ (.\"\\\\\t]",
        4 => "\n|\r\n|\r|\u{2028}|é|😀|\u{feff}|\u{1}",
        1 => "w{60,300}| {60,300}|(a,){30,70}",
    ];
    prop::collection::vec(atom, 1..30).prop_map(|atoms| atoms.concat())
}

/// A true map over a JavaScript and a Python source, whose line ends differ.
pub(crate) fn any_byte_map() -> impl Strategy<Value = ProvenanceMap> {
    let piece = (0..6u8, 0..2u32, any::<[u16; 2]>(), "[a-z\n\r😀 ]{1,4}");
    let parts = (any_text(), any_text(), prop::collection::vec(piece, 0..12), "out\\.(js|py)");
    parts.prop_map(|(first, second, pieces, name)| {
        let (mut builder, mut output) = (MapBuilder::new(), String::new());
        builder.add_source(Source::new("a.js", &first));
        builder.add_source(Source::new("b #%.py", &second));
        for (kind, source, [from, to], literal) in pieces {
            let text = [&first, &second][source as usize];
            let start = text.floor_char_boundary(usize::from(from) % text.len());
            let end = text.ceil_char_boundary(start + 1 + usize::from(to) % (text.len() - start));
            let span = span(SourceId::new(source), start as u32, end as u32);
            let by_pass = Labels::new().with_pass(format!("pass {source}"));
            let (written, origin, labels) = match kind {
                0 => (&*literal, Origin::Synthetic, by_pass),
                1 => (&*literal, Origin::Derived(span), by_pass),
                2 => (&*literal, Origin::Derived(span), by_pass.with_name(&*literal).with_inferred(true)),
                3 => (&text[start..end], Origin::Copied(span), Labels::new().with_sites([span, span])),
                _ => (&text[start..end], Origin::Copied(span), Labels::new()),
            };
            let labels = builder.add_labels(labels);
            builder.push(TextSize::of(written), origin, labels);
            output.push_str(written);
        }
        builder.finish(Source::new(name, output)).unwrap()
    })
}

/// A map over two sources with points, ranges and gaps, on lines and columns below the given ones.
pub(crate) fn any_source_map(lines: u32, columns: u32) -> impl Strategy<Value = SourceMap> {
    let position = move || (0..lines, 0..columns).prop_map(|(line, column)| at(line, column));
    let mapping = (position(), 0..5u32, position(), prop::option::of("[xyz]"), any::<bool>());
    prop::collection::vec(mapping, 0..60).prop_map(|mappings| {
        let mut builder = SourceMapBuilder::new();
        let sources = ["a.js", "b.js"].map(|name| builder.add_source(SourceEntry::new(name)));
        for (generated, source, original, name, is_range) in mappings {
            let name = name.map(|name| builder.add_name(&name));
            builder.add_mapping(match source {
                4 => Mapping::unmapped(generated),
                _ => Mapping::new(generated, sources[source as usize / 3], original)
                    .with_name(name)
                    .with_range(is_range),
            });
        }
        builder.finish().unwrap()
    })
}
