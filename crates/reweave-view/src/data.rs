//! What the page's script reads. Its offsets are UTF-16 units, as JavaScript's strings have them.

use indexmap::{IndexMap, IndexSet};
use reweave::{
    ColumnUnit, EditSummary, LineEnds, Origin, PhaseTrace, ProvenanceMap, Segment, SiteKind, Source,
    SourceSpan, TextRange, TextSize,
};
use serde::Serialize;

use crate::stacks::Stacks;

#[derive(Serialize)]
pub(crate) struct Data<'a> {
    texts: Vec<Text>,
    /// The whole map, then each phase that changed something.
    layers: Vec<Layer<'a>>,
    stacks: Stacks<'a>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Text {
    /// None if the text is not at hand; its offsets are then bytes.
    text: Option<String>,
    length: u32,
    javascript_lines: bool,
}

/// A name and an index into the texts.
type Side = (String, usize);

#[derive(Serialize)]
struct Layer<'a> {
    name: &'a str,
    output: Side,
    sources: Vec<Side>,
    /// Which source is the output of the layer before.
    input: usize,
    /// Whether source text that nothing comes from may still live on in the output.
    sparse: bool,
    /// Six numbers each: output length, kind, source, start less the last one's, input length, labels.
    segments: Vec<i64>,
    labels: Vec<Labels<'a>>,
    sites: Vec<Site>,
    edits: Vec<Edit>,
}

#[derive(Serialize)]
struct Labels<'a> {
    pass: Option<&'a str>,
    name: Option<&'a str>,
    /// Indices into the layer's sites, from the innermost.
    chain: Vec<usize>,
    inferred: bool,
}

/// A macro's call, or a directive that includes a file.
#[derive(Serialize)]
struct Site {
    kind: &'static str,
    span: [u32; 3],
}

#[derive(Serialize)]
struct Edit {
    operation: String,
    pass: String,
    range: [u32; 2],
}

impl<'a> Data<'a> {
    pub(crate) fn new(
        map: &'a ProvenanceMap,
        phases: &'a [PhaseTrace],
        output_name: &str,
        sparse: bool,
    ) -> Self {
        let mut texts = Texts::default();
        let mut layers = vec![Layer::new("", map, output_name.to_owned(), &mut texts)];
        let changed = phases.iter().filter(|phase| !phase.input().has_same_content(phase.output()));
        for phase in changed {
            let step = phase.step_map();
            let mut layer = Layer::new(phase.name(), step, format!("after {}", phase.name()), &mut texts);
            layer.input =
                step.sources().iter().position(|source| source.has_same_content(phase.input())).unwrap_or(0);
            if let [_, .., before] = &layers[..] {
                layer.sources[layer.input].0 = before.output.0.clone();
            }
            layer.edits = phase.edits().filter_map(|edit| Edit::new(&edit, phase.input())).collect();
            // A step of another tool has a map, but no edits.
            layer.sparse = phase.edits().next().is_none();
            layers.push(layer);
        }
        layers[0].sparse = sparse || layers.iter().any(|layer| layer.sparse);
        drop_shared_folders(&mut layers);
        Self { texts: texts.0.iter().map(Text::new).collect(), layers, stacks: Stacks::new(map) }
    }
}

/// Folders that all the map's files share tell the reader nothing, and a page is made to be passed on.
fn drop_shared_folders(layers: &mut [Layer<'_>]) {
    let mut shared = layers[0].output.0.clone();
    for (name, _) in layers[0].sources.iter().chain([&layers[0].output]) {
        let folders = shared.split_inclusive('/').zip(name.split_inclusive('/'));
        shared = folders.take_while(|(a, b)| a == b && a.ends_with('/')).map(|(folder, _)| folder).collect();
    }
    for (name, _) in layers.iter_mut().flat_map(|layer| layer.sources.iter_mut().chain([&mut layer.output])) {
        *name = name.strip_prefix(&shared).unwrap_or(name).to_owned();
    }
}

/// Each content once, whatever it is called.
#[derive(Default)]
struct Texts(IndexSet<Source>);

impl Texts {
    fn add(&mut self, source: &Source) -> usize {
        self.0.insert_full(source.renamed("").with_line_ends(source.line_ends())).0
    }
}

impl Text {
    fn new(source: &Source) -> Self {
        let javascript_lines = source.line_ends() == LineEnds::JavaScript;
        Self { text: source.text().map(str::to_owned), length: units(source, source.len()), javascript_lines }
    }
}

impl<'a> Layer<'a> {
    fn new(name: &'a str, map: &'a ProvenanceMap, output_name: String, texts: &mut Texts) -> Self {
        let (mut segments, mut labels, mut last_start) = (Vec::new(), IndexMap::new(), 0);
        // A directive that brought no text is still not deleted.
        let mut sites = IndexSet::from_iter(map.includes().iter().copied());
        for segment in map.segments() {
            let entry = labels.entry(segment.labels_id());
            let label = entry.index() as i64;
            entry.or_insert_with(|| Labels::new(map, segment, &mut sites));
            let [from, to] = unit_range(map.output(), segment.output()).map(i64::from);
            let kind = match segment.origin() {
                Origin::Copied(_) => 0,
                Origin::Derived(_) => 1,
                _ => 2,
            };
            let origin = segment.origin().span().map(|span| unit_span(map, span).map(i64::from));
            let [source, start, end] = origin.unwrap_or([0, last_start, last_start]);
            segments.extend([to - from, kind, source, start - last_start, end - start, label]);
            last_start = start;
        }
        let sources =
            map.sources().iter().map(|source| (source.name().to_owned(), texts.add(source))).collect();
        let (output, labels) = ((output_name, texts.add(map.output())), labels.into_values().collect());
        let sites = sites.into_iter().map(|site| Site::new(map, site)).collect();
        Self { name, output, sources, input: 0, sparse: false, segments, labels, sites, edits: Vec::new() }
    }
}

impl<'a> Labels<'a> {
    fn new(map: &ProvenanceMap, segment: Segment<'a>, known: &mut IndexSet<SourceSpan>) -> Self {
        let chain =
            map.chain(segment.sites()).into_iter().map(|(_, site)| known.insert_full(site).0).collect();
        Self { pass: segment.pass(), name: segment.name(), chain, inferred: segment.is_inferred() }
    }
}

impl Site {
    fn new(map: &ProvenanceMap, site: SourceSpan) -> Self {
        let kind = if map.site_kind(site) == SiteKind::Included { "included" } else { "expanded" };
        Self { kind, span: unit_span(map, site) }
    }
}

impl Edit {
    /// Edits without a range show in the segments that they wrote.
    fn new(edit: &EditSummary, input: &Source) -> Option<Self> {
        let range = unit_range(input, edit.range()?);
        Some(Self { operation: edit.operation().to_string(), pass: edit.pass().to_owned(), range })
    }
}

pub(crate) fn units(text: &Source, offset: TextSize) -> u32 {
    text.line_index().map_or(offset.into(), |index| index.to_units(offset, ColumnUnit::Utf16))
}

fn unit_range(text: &Source, range: TextRange) -> [u32; 2] {
    [units(text, range.start()), units(text, range.end())]
}

fn unit_span(map: &ProvenanceMap, span: SourceSpan) -> [u32; 3] {
    let [start, end] = unit_range(map.source(span.source()), span.range());
    [span.source().index() as u32, start, end]
}

#[cfg(test)]
mod tests {
    use reweave::{ProvenanceMap, Source};

    use super::Data;

    #[test]
    fn names_lose_only_the_whole_folders_that_they_share() {
        let map = ProvenanceMap::identity(Source::new("/home/app/src/a.by", "x"));
        let layer = Data::new(&map, &[], "/home/app/src2/a.py", false).layers.remove(0);
        assert_eq!((&*layer.sources[0].0, &*layer.output.0), ("src/a.by", "src2/a.py"));
    }
}
