use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::words::words;
use crate::{Diagnostic, Label, Origin, ProvenanceMap, Segment, Source, SourceId, TextRange, TextSize};

/// Finds source text that a pass wrote out as a string when it could have quoted it. The output of such a
/// pass is right, but its map is less precise, and other passes' edits of that text are lost.
///
/// Two cases are reported:
///
/// - A word is not copied anywhere, but appears in text that is derived from a range around it.
/// - A whole stretch of removed text appears in any generated text, starting with the same word.
///
/// A [rename](crate::Edits::rename) is never reported. The map must contain its texts.
pub fn respelled(map: &ProvenanceMap) -> Vec<Diagnostic> {
    respelled_except(map, &[])
}

pub(super) fn respelled_except(map: &ProvenanceMap, allowed: &[String]) -> Vec<Diagnostic> {
    let output = map.output().text().unwrap_or_default();
    let mut findings = Vec::new();
    for (id, source) in (0..).map(SourceId::new).zip(map.sources()) {
        let mut lost = Lost::new(map, id, source.text().unwrap_or_default());
        lost.words.retain(|word, _| !allowed.iter().any(|allowed| allowed == word));
        for segment in map.segments().filter(|segment| !segment.origin().is_copied()) {
            if let Some(range) = lost.spelled_by(segment, &output[segment.output()]) {
                findings.push(finding(source, range, segment));
            }
        }
    }
    findings
}

fn finding(source: &Source, range: Range<usize>, segment: Segment<'_>) -> Diagnostic {
    let (pass, text) = (segment.pass().unwrap_or("?"), &source.text().unwrap_or_default()[range.clone()]);
    let range = TextRange::new(TextSize::new(range.start as u32), TextSize::new(range.end as u32));
    Diagnostic::warning(format!("pass `{pass}` spells out `{text}` instead of quoting it"))
        .with_pass(pass)
        .with_label(Label::new(source.clone(), range))
        .with_help("put the node or token in the template; or, for a keyword, use `Check::may_respell`")
}

/// The text of one source that is copied nowhere.
struct Lost<'map> {
    id: SourceId,
    text: &'map str,
    /// Where each word occurs, in order.
    words: FxHashMap<&'map str, Vec<Range<usize>>>,
    /// Each stretch from its first word to its last, under the first.
    stretches: FxHashMap<&'map str, Vec<Range<usize>>>,
}

impl<'map> Lost<'map> {
    fn new(map: &ProvenanceMap, id: SourceId, text: &'map str) -> Self {
        let mut lost = Self { id, text, words: FxHashMap::default(), stretches: FxHashMap::default() };
        let is_copied = |at: usize| map.copies_of(id, TextSize::new(at as u32)).next().is_some();
        let all: Vec<(Range<usize>, bool)> = words(text)
            .map(|word| (word.clone(), is_copied(word.start) || is_copied(word.end - 1)))
            .collect();
        for run in all.split(|(_, copied)| *copied) {
            for (word, _) in run {
                lost.words.entry(&text[word.clone()]).or_default().push(word.clone());
            }
            if let [(first, _), .., (last, _)] = run {
                lost.stretches.entry(&text[first.clone()]).or_default().push(first.start..last.end);
            }
        }
        lost
    }

    fn spelled_by(&self, segment: Segment<'_>, written: &str) -> Option<Range<usize>> {
        let anchor = match segment.origin() {
            _ if segment.name().is_some() => return None,
            Origin::Derived(anchor) if anchor.source() == self.id => Range::<usize>::from(anchor.range()),
            _ => 0..0,
        };
        words(written).find_map(|word| {
            let (rest, word) = (&written[word.start..], &written[word]);
            let places = self.words.get(word)?;
            let mut stretches = self.stretches.get(word).into_iter().flatten();
            let inside = places.get(places.partition_point(|place| place.start < anchor.start));
            (stretches.find(|&stretch| rest.starts_with(&self.text[stretch.clone()])))
                .or(inside.filter(|place| place.end <= anchor.end))
                .cloned()
        })
    }
}
