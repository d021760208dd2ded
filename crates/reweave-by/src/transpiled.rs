use reweave::{Diagnostic, Output, Precision, ProvenanceMap, SourceId, TextSize};

/// A transpiled file: its text, its map, and what the passes had to say.
#[derive(Clone, Debug)]
pub struct Transpiled {
    output: Output,
    source_is_by: bool,
}

/// An offset on the other side of a [`Transpiled`], and how good an answer it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mapped {
    offset: TextSize,
    precision: Precision,
}

impl Transpiled {
    pub(crate) fn new(output: Output) -> Self {
        Self { output, source_is_by: true }
    }

    /// Says that the source is the Python and the output the `.by`.
    pub(crate) fn reversed(self) -> Self {
        Self { source_is_by: false, ..self }
    }

    /// The generated text.
    pub fn text(&self) -> &str {
        self.output.text()
    }

    /// The map between the generated text and the source.
    pub fn map(&self) -> &ProvenanceMap {
        self.output.map()
    }

    /// The warnings, and in a run that [kept going](crate::Options::keep_going) the errors too.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.output.diagnostics()
    }

    /// The pipeline's own result, with its [trace](Output::trace).
    pub fn output(&self) -> &Output {
        &self.output
    }

    /// Where a byte of the Python is in the `.by`.
    pub fn py_to_by(&self, offset: TextSize) -> Mapped {
        if self.source_is_by { self.to_source(offset) } else { self.to_output(offset) }
    }

    /// Where a byte of the `.by` is in the Python.
    pub fn by_to_py(&self, offset: TextSize) -> Mapped {
        if self.source_is_by { self.to_output(offset) } else { self.to_source(offset) }
    }

    /// For each generated line, the source line that it comes from, if any. Both count from 0.
    ///
    /// A line from another file, which only an added phase can bring in, has none. The table is empty if a
    /// foreign step has left such a file without its text.
    pub fn line_table(&self) -> Vec<Option<u32>> {
        let table = self.map().line_table().unwrap_or_default().into_iter();
        table.map(|line| Some(line.filter(|line| line.source() == SourceId::FIRST)?.line())).collect()
    }

    fn to_source(&self, offset: TextSize) -> Mapped {
        let found = self.map().to_source(offset);
        match found.source() {
            SourceId::FIRST => Mapped { offset: found.offset(), precision: found.precision() },
            // An offset in an included file means nothing in this one.
            _ => Mapped { offset: TextSize::default(), precision: Precision::Nearest },
        }
    }

    fn to_output(&self, offset: TextSize) -> Mapped {
        let found = self.map().to_output(SourceId::FIRST, offset);
        Mapped { offset: found.offset(), precision: found.precision() }
    }
}

/// Whether a forward pass has added an import of `typing_extensions`, which must then be installed.
pub fn needs_typing_extensions(python: &Output) -> bool {
    let is_generated = |(at, name): (usize, &str)| {
        let last_letter = TextSize::new((at + name.len() - 1) as u32);
        python.map().segment_at(last_letter).is_some_and(|segment| !segment.origin().is_copied())
    };
    python.text().match_indices("typing_extensions").any(is_generated)
}

impl From<Transpiled> for Output {
    fn from(transpiled: Transpiled) -> Self {
        transpiled.output
    }
}

impl Mapped {
    /// The byte offset.
    pub fn offset(&self) -> TextSize {
        self.offset
    }

    /// Whether it is the very same byte, text that stands for it, or only the nearest place.
    pub fn precision(&self) -> Precision {
        self.precision
    }
}
