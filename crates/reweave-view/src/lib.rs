//! A self-contained page that shows where every byte came from.
//!
//! The page puts source and output side by side, and for any text says which pass wrote it and what it
//! stands for. It loads nothing from the network, and equal inputs give equal bytes.
//!
//! ```
//! use reweave::{Source, TrackedBuffer};
//! use reweave_view::Page;
//!
//! let mut buffer = TrackedBuffer::new(Source::new("app.src", "f(x)"));
//! buffer.edit("trace").wrap(0..4, "trace(", ")");
//! buffer.commit()?;
//! let html = Page::new(buffer.map()).output_name("app.out").to_html();
//! assert!(html.starts_with("<!doctype html>"));
//! # Ok::<(), reweave::EditError>(())
//! ```

mod data;
mod html;
mod stacks;

use reweave::{PhaseTrace, ProvenanceMap};

/// A page for one map, and perhaps for the phases that made it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Page<'a> {
    map: &'a ProvenanceMap,
    phases: &'a [PhaseTrace],
    output_name: Option<&'a str>,
    sparse: bool,
    further: Vec<Self>,
}

impl<'a> Page<'a> {
    /// A page for `map`. If the map lacks a text, that text is drawn as dots.
    pub fn new(map: &'a ProvenanceMap) -> Self {
        Self { map, phases: &[], output_name: None, sparse: false, further: Vec::new() }
    }

    /// Adds the [trace](reweave::Output::trace) of the run that made the map. The reader can then step
    /// through the phases that changed something, and see the history of any text.
    pub fn phases(self, phases: &'a [PhaseTrace]) -> Self {
        Self { phases, ..self }
    }

    /// Sets what the page calls the output, which a pipeline leaves without a name.
    pub fn output_name(self, name: &'a str) -> Self {
        Self { output_name: Some(name), ..self }
    }

    /// Sets whether the map is another tool's, which maps only some of the text. The page then calls the
    /// rest "not mapped", and not "deleted".
    pub fn sparse(self, sparse: bool) -> Self {
        Self { sparse, ..self }
    }

    /// Adds the page of a [further output](reweave::Output::outputs). The reader can then choose an output.
    pub fn further(mut self, mut page: Self) -> Self {
        let nested = std::mem::take(&mut page.further);
        self.further.extend([page].into_iter().chain(nested));
        self
    }

    /// The whole page.
    pub fn to_html(&self) -> String {
        html::page(&Vec::from_iter([self].into_iter().chain(&self.further).map(Self::data)))
    }

    fn data(&self) -> data::Data<'a> {
        let name = self.output_name.unwrap_or(self.map.output().name());
        data::Data::new(self.map, self.phases, if name.is_empty() { "output" } else { name }, self.sparse)
    }
}
