use std::fmt::Write;

use crate::{Origin, Precision, ProvenanceMap, Segment, SourceId, SourceSpan, TextRange, TextSize};

/// Which segments get a line of carets.
#[derive(Clone, Copy)]
pub(super) enum Notes {
    Marked,
    All,
}

pub(super) fn draw(map: &ProvenanceMap, marked: &[TextRange], notes: Notes) -> String {
    let mut noted: Vec<Segment<'_>> = match notes {
        Notes::Marked => marked.iter().flat_map(|&range| went_to(map, range)).collect(),
        Notes::All => map.segments().collect(),
    };
    noted.sort_by_key(|segment| (segment.output().start(), segment.output().end()));
    noted.dedup();
    let (text, mut drawn) = (map.output().text().unwrap_or_default(), String::new());
    let (mut noted, mut start) = (noted.into_iter().peekable(), TextSize::new(0));
    for line in text.split_inclusive('\n') {
        let range = TextRange::at(start, TextSize::of(line));
        drawn.extend([line, if line.ends_with('\n') { "" } else { "\n" }]);
        while let Some(segment) = noted.next_if(|segment| segment.output().start() < range.end()) {
            let columns = segment.output().intersect(range).unwrap_or(range) - start;
            _ = writeln!(drawn, "{} {}", carets(line, columns), describe(map, segment));
        }
        start = range.end();
    }
    for &range in marked.iter().filter(|&&range| went_to(map, range).is_empty()) {
        _ = writeln!(drawn, "{range:?} is not in the output");
    }
    drawn
}

/// The output whose origin lies in `range`; failing that, the text that stands for a range around it.
fn went_to(map: &ProvenanceMap, range: TextRange) -> Vec<Segment<'_>> {
    let span = SourceSpan::new(SourceId::FIRST, range);
    let is_inside = |found: &Segment<'_>| found.origin().span().is_some_and(|origin| span.contains(origin));
    let inside: Vec<Segment<'_>> = map.segments_from(span).filter(is_inside).collect();
    let around = map.to_output(SourceId::FIRST, range.start());
    if inside.is_empty() && around.precision() == Precision::Derived {
        return map.segment_at(around.offset()).into_iter().collect();
    }
    inside
}

fn carets(line: &str, columns: TextRange) -> String {
    let before = line[..columns.start().into()].chars();
    let margin: String = before.map(|character| if character == '\t' { '\t' } else { ' ' }).collect();
    margin + &"^".repeat(line[columns].trim_end_matches(['\r', '\n']).chars().count().max(1))
}

fn describe(map: &ProvenanceMap, segment: Segment<'_>) -> String {
    // A segment prints as its output range, which the carets show, and then the rest.
    let printed = format!("{segment:?}");
    let note = printed.split_once(' ').map_or("", |(_, note)| note);
    let anchor = match segment.origin() {
        Origin::Derived(anchor) => map.source_text(anchor),
        _ => None,
    };
    match anchor.filter(|anchor| anchor.len() <= 40 && !anchor.contains('\n')) {
        Some(anchor) => format!("{note}: `{anchor}`"),
        None => note.to_owned(),
    }
}
