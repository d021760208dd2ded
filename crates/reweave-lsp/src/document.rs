//! One version of one file, as the editor and the server see it.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use reweave::{Bias, ColumnUnit, Precision, ProvenanceMap, SourceId, SourceSpan, TextRange, TextSize};
use serde_json::{Value, json};

use crate::language::Translation;
use crate::protocol::Text;
use crate::twins::Twins;
use crate::words;

/// It never changes: an edit makes a new one, so a map cannot meet a text that it was not made for.
///
/// An included file has no output of its own. Its document is a *part* of that of a *host*, which includes it: the
/// two share their output, their map and their name on the server's side.
pub(crate) struct Document {
    pub(crate) place: Place,
    /// None unless it is open.
    pub(crate) versions: Option<Versions>,
    pub(crate) source: Text,
    pub(crate) output: Text,
    pub(crate) translation: Rc<Translation>,
    /// Which of the map's sources it is.
    pub(crate) id: SourceId,
    pub(crate) host: Option<Rc<Document>>,
    original_names: OnceCell<HashMap<String, String>>,
    twins: OnceCell<Twins>,
}

/// Where a file is, for each side.
#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) path: PathBuf,
    pub(crate) uri: String,
    pub(crate) server_path: PathBuf,
    pub(crate) server_uri: String,
    /// Whether it is transpiled. Other files have the identity map, which still converts their columns.
    pub(crate) is_source: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Versions {
    pub(crate) editor: i64,
    pub(crate) server: i32,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Units {
    pub(crate) editor: ColumnUnit,
    pub(crate) server: ColumnUnit,
}

impl Document {
    pub(crate) fn new(
        place: Place,
        versions: Option<Versions>,
        translation: Rc<Translation>,
        units: Units,
    ) -> Self {
        let source = Text::new(translation.map.source(SourceId::FIRST), units.editor);
        let output = Text::new(translation.map.output(), units.server);
        Self {
            place,
            versions,
            source,
            output,
            translation,
            id: SourceId::FIRST,
            host: None,
            original_names: OnceCell::new(),
            twins: OnceCell::new(),
        }
    }

    /// The part of `host` that is its source `id`. That file is at `place`, and has these versions if it is open.
    pub(crate) fn part(
        host: &Rc<Self>,
        id: SourceId,
        place: Place,
        versions: Option<Versions>,
        units: Units,
    ) -> Self {
        let place = Place { path: place.path, uri: place.uri, ..host.place.clone() };
        let source = Text::new(host.map().source(id), units.editor);
        Self {
            source,
            id,
            host: Some(host.clone()),
            ..Self::new(place, versions, host.translation.clone(), units)
        }
    }

    /// The document that the server knows: its host, or else itself.
    pub(crate) fn whole(self: &Rc<Self>) -> &Rc<Self> {
        self.host.as_ref().unwrap_or(self)
    }

    /// Its own file, and those that it includes.
    pub(crate) fn files(&self) -> impl Iterator<Item = (SourceId, &Path)> {
        [(SourceId::FIRST, &*self.place.path)].into_iter().chain(self.translation.included())
    }

    /// Whether the output has `word` anywhere but in the places of files that `is_known` accepts.
    pub(crate) fn has_other_uses(&self, word: &str, is_known: impl Fn(&Path, TextRange) -> bool) -> bool {
        words::occurrences(self.output.as_str(), word).any(|range| {
            let span = self.map().range_to_source(range).span();
            let path = self.translation.path_of(self.map().source(span.source()));
            !is_known(path.unwrap_or(&self.place.path), span.range())
        })
    }

    pub(crate) fn span(&self, range: TextRange) -> SourceSpan {
        SourceSpan::new(self.id, range)
    }

    /// The range of a span that is in this file.
    pub(crate) fn own(&self, span: SourceSpan) -> Option<TextRange> {
        (span.source() == self.id).then_some(span.range())
    }

    pub(crate) fn map(&self) -> &ProvenanceMap {
        &self.translation.map
    }

    pub(crate) fn twins(&self) -> &Twins {
        self.twins.get_or_init(|| Twins::of(self))
    }

    pub(crate) fn is_broken(&self) -> bool {
        self.translation.error().is_some()
    }

    pub(crate) fn refuse_if_broken(&self) -> Result<(), String> {
        self.translation.refuse_if_broken(&self.file_name())
    }

    pub(crate) fn file_name(&self) -> String {
        self.place.path.file_name().unwrap_or_default().display().to_string()
    }

    /// The editor's `Location` of a range of the source.
    pub(crate) fn location(&self, range: TextRange) -> Value {
        json!({ "uri": self.place.uri, "range": self.source.range(range) })
    }

    /// `file:line` of an offset in the source, for messages.
    pub(crate) fn describe(&self, offset: TextSize) -> String {
        format!("{}:{}", self.file_name(), self.source.line_col(offset).one_based().line())
    }

    /// Where a cursor that points at something is in the output: in every copy, and in every new spelling
    /// of a name. At the end of a word it belongs to that word.
    pub(crate) fn carets(&self, offset: TextSize) -> Vec<TextSize> {
        let word = words::around(self.source.as_str(), offset);
        if !word.is_empty()
            && self.map().copies_of(self.id, word.start()).next().is_none()
            && let Some(seen) = self.twins().seen(word)
        {
            return self.carets_leaning(seen.start(), Bias::Right);
        }
        let (before, after) = self.source.as_str().split_at(offset.into());
        let leans_left =
            after.is_empty() || before.ends_with(words::is_letter) && !after.starts_with(words::is_letter);
        self.carets_leaning(offset, if leans_left { Bias::Left } else { Bias::Right })
    }

    /// If the byte on that side was not copied, the answer is the text that stands for it.
    pub(crate) fn carets_leaning(&self, offset: TextSize, bias: Bias) -> Vec<TextSize> {
        let bias = if offset == 0.into() { Bias::Right } else { bias };
        let behind = TextSize::new((bias == Bias::Left).into());
        let byte = self.span(TextRange::at(offset - behind, 1.into()));
        let mut carets: Vec<_> = (self.map().segments_from(byte))
            .filter(|segment| segment.origin().is_copied() || segment.name().is_some())
            .map(|segment| if bias == Bias::Left { segment.output().end() } else { segment.output().start() })
            .collect();
        if carets.is_empty() {
            let found = self.map().to_output_biased(self.id, offset, bias);
            let counts = found.precision() != Precision::Nearest || self.source.as_str().is_empty();
            carets.extend(counts.then_some(found.offset()));
        }
        carets
    }

    /// One range that holds all output of a source range.
    pub(crate) fn cover(&self, range: TextRange) -> Option<TextRange> {
        let outputs = self.map().segments_from(self.span(range)).map(|segment| segment.output());
        outputs
            .reduce(TextRange::cover)
            .or_else(|| self.carets(range.start()).first().copied().map(TextRange::empty))
    }

    /// The source of an output range, for showing; none if it is synthetic or another file's.
    pub(crate) fn hull(&self, range: TextRange) -> Option<TextRange> {
        let hull = self.map().hull(range).map(|hull| hull.span());
        self.own(hull.or_else(|| self.map().exact(range))?)
    }

    pub(crate) fn exact(&self, range: TextRange) -> Option<TextRange> {
        self.own(self.map().exact(range)?)
    }

    /// The source of a name in the output, if it is the author's text or spells a name of theirs.
    pub(crate) fn name(&self, range: TextRange) -> Option<TextRange> {
        self.exact(range).or_else(|| {
            let hull = self.hull(range)?;
            let (spelled, written) = (&self.output.as_str()[range], &self.source.as_str()[hull]);
            let is_declared = self
                .map()
                .segments_in(range)
                .any(|piece| piece.name().is_some() || piece.origin().is_copied());
            (words::is_word(written) && (is_declared || spelled == written)).then_some(hull)
        })
    }

    /// The editor's range for one of the server's, by [`hull`](Self::hull), [`exact`](Self::exact) or
    /// [`name`](Self::name).
    pub(crate) fn range_by(&self, rule: Rule, range: &Value) -> Option<Value> {
        Some(self.source.range(rule(self, self.output.read_range(range)?)?))
    }

    /// Like [`range_by`](Self::range_by), with the words that share that range's output.
    pub(crate) fn ranges_by(&self, rule: Rule, range: &Value) -> impl Iterator<Item = TextRange> + use<'_> {
        let found = self.output.read_range(range).and_then(|range| rule(self, range));
        found.into_iter().flat_map(|range| self.twins().with_unseen(range))
    }

    /// `text` with each name that a pass changed as the author wrote it.
    pub(crate) fn with_original_names(&self, text: &str) -> String {
        let names = self.original_names.get_or_init(|| self.find_original_names());
        words::tokens(text).map(|token| names.get(token).map_or(token, String::as_str)).collect()
    }

    fn find_original_names(&self) -> HashMap<String, String> {
        let (source, output) = (self.source.as_str(), self.output.as_str());
        let mut names = HashMap::new();
        for segment in self.map().segments().filter(|segment| !segment.origin().is_copied()) {
            let word = words::around(output, segment.output().start());
            if word.contains_range(segment.output())
                && let Some(written) = self.name(word).filter(|&written| source[written] != output[word])
            {
                names.insert(output[word].to_owned(), source[written].to_owned());
            }
        }
        // A spelling that the author uses too is not always the pass's.
        if !names.is_empty() {
            words::tokens(source).for_each(|token| drop(names.remove(token)));
        }
        names
    }
}

/// A way to find the source of an output range.
pub(crate) type Rule = fn(&Document, TextRange) -> Option<TextRange>;
