//! A map as one cell for each output byte, with every query answered by looking at them all.

use std::ops::Range;

use reweave::{Precision, ProvenanceMap, SourceId, SourceSpan, TextRange};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    pub(crate) byte: u8,
    pub(crate) copied: bool,
    pub(crate) origin: Option<SourceSpan>,
    pub(crate) pass: Option<String>,
    pub(crate) sites: Vec<SourceSpan>,
}

pub(crate) fn cells_of(map: &ProvenanceMap) -> Vec<Cell> {
    let bytes = map.output().text().unwrap().as_bytes();
    let mut cells = Vec::new();
    for segment in map.segments() {
        assert_eq!(usize::from(segment.output().start()), cells.len(), "segments leave no gap");
        for (into, &byte) in (0..).zip(&bytes[Range::<usize>::from(segment.output())]) {
            let copied = segment.origin().is_copied();
            let one_byte = |span: SourceSpan| {
                SourceSpan::new(
                    span.source(),
                    TextRange::at(span.range().start() + reweave::TextSize::new(into), 1.into()),
                )
            };
            let origin = segment.origin().span().map(|span| if copied { one_byte(span) } else { span });
            cells.push(Cell {
                byte,
                copied,
                origin,
                pass: segment.pass().map(str::to_owned),
                sites: segment.sites().to_vec(),
            });
        }
    }
    assert_eq!(cells.len(), bytes.len());
    cells
}

/// The hull of some cells, and the sites that they share.
pub(crate) fn hull(cells: &[Cell]) -> Option<(SourceSpan, Vec<SourceSpan>)> {
    let mut paths = cells.iter().filter_map(|cell| Some((cell.origin?, cell.sites.clone())));
    let first = paths.next()?;
    Some(paths.fold(first, |(span, sites), (next, next_sites)| {
        let shared = sites.iter().zip(&next_sites).take_while(|(a, b)| a == b).count();
        let (a, b) = (*sites.get(shared).unwrap_or(&span), *next_sites.get(shared).unwrap_or(&next));
        match a.source() == b.source() {
            true => (SourceSpan::new(a.source(), a.range().cover(b.range())), sites[..shared].to_vec()),
            false => (span, sites),
        }
    }))
}

/// `second` describes a text made from the output of `first` alone.
pub(crate) fn compose(first: &[Cell], second: &[Cell]) -> Vec<Cell> {
    let under = |span: SourceSpan| hull(&first[Range::<usize>::from(span.range())]);
    let resolve = |cell: &Cell| {
        let mut found = match cell.origin {
            Some(byte) if cell.copied => first[usize::from(byte.range().start())].clone(),
            anchor => {
                let (origin, sites) = anchor.and_then(under).unzip();
                Cell { origin, sites: sites.unwrap_or_default(), ..cell.clone() }
            }
        };
        if found.origin.is_some() {
            let (mut sites, mut inherited) = (Vec::new(), Vec::new());
            for (place, earlier) in cell.sites.iter().filter_map(|&site| under(site)) {
                sites.extend(earlier.iter().filter(|site| !inherited.contains(*site)).chain([&place]));
                inherited.extend(earlier);
            }
            found.sites.retain(|site| !inherited.contains(site));
            found.sites.splice(..0, sites);
        }
        found
    };
    second.iter().map(resolve).collect()
}

fn precision(cell: &Cell) -> Precision {
    if cell.copied { Precision::Exact } else { Precision::Derived }
}

pub(crate) fn to_source(cells: &[Cell], offset: usize) -> (SourceId, u32, Precision) {
    let ahead =
        cells[offset..].iter().enumerate().find_map(|(skipped, cell)| Some((skipped, cell, cell.origin?)));
    match (ahead, cells.iter().rev().find_map(|cell| cell.origin)) {
        (Some((0, cell, span)), _) => (span.source(), span.range().start().into(), precision(cell)),
        (Some((_, _, span)), _) => (span.source(), span.range().start().into(), Precision::Nearest),
        (None, Some(last)) => (last.source(), last.range().end().into(), Precision::Nearest),
        (None, None) => (SourceId::FIRST, 0, Precision::Nearest),
    }
}

pub(crate) fn to_output(cells: &[Cell], source: SourceId, offset: u32) -> (usize, Precision) {
    let mapped = || cells.iter().enumerate().filter_map(|(at, cell)| Some((at, cell, cell.origin?)));
    let own = || mapped().filter(|(_, _, span)| span.source() == source);
    let holders = own().filter(|(_, _, span)| span.range().contains(offset.into()));
    if let Some((at, cell, _)) =
        holders.min_by_key(|(at, cell, span)| (!cell.copied, span.range().len(), *at))
    {
        return (at, precision(cell));
    }
    let later =
        own().map(|(_, _, span)| u32::from(span.range().start())).filter(|&start| start > offset).min();
    let end = own().next_back().or(mapped().next_back()).map_or(0, |(at, ..)| at + 1);
    (later.map_or(end, |later| to_output(cells, source, later).0), Precision::Nearest)
}

pub(crate) fn outputs_of(cells: &[Cell], span: SourceSpan) -> Vec<TextRange> {
    let inside: Vec<u32> = (0..)
        .zip(cells)
        .filter(|(_, cell)| cell.origin.is_some_and(|origin| span.contains(origin)))
        .map(|(at, _)| at)
        .collect();
    inside
        .chunk_by(|a, b| a + 1 == *b)
        .map(|run| crate::support::range(run[0], run[run.len() - 1] + 1))
        .collect()
}
