use std::any::{Any, TypeId};
use std::io;
use std::ops::{Deref, DerefMut};
use std::path::Path;

use fragile::Fragile;
use reweave_map::{Origin, Source, SourceSpan, TextRange};
use rustc_hash::FxHashMap;

use super::files::{self, Files, Loader};
use super::names::Names;
use super::outputs::Branches;
use crate::driver::Splicer;
use crate::span::Span;
use crate::{Diagnostic, Edits, FrontEnd, Label, Ranged, TrackedBuffer};

/// What a [`Pass`](crate::Pass) uses to queue edits, report problems and ask about the text.
///
/// It derefs to the phase's [`Edits`], so you can call `cx.replace(..)`, `cx.hoist(..)` and `cx.prepend(..)`
/// on it.
pub struct Context<'run, F: FrontEnd> {
    pub(super) pass: &'run str,
    pub(super) env: &'run F::Env,
    pub(super) text: &'run Source,
    pub(super) copy_of_text: Option<&'run str>,
    /// A context is `Send`, and a loader need not be `Sync`.
    pub(super) loader: &'run Fragile<Option<&'run Loader<'run>>>,
    pub(super) buffer: &'run mut TrackedBuffer,
    pub(super) shared: &'run mut Shared,
}

/// What the passes of one run have in common.
pub(super) struct Shared {
    pub(super) names: Names,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) state: FxHashMap<TypeId, Box<dyn Any + Send>>,
    pub(super) files: Files,
    pub(super) branches: Branches,
    /// The current phase's, if it has one.
    pub(super) splicer: Option<Splicer>,
}

impl<'run, F: FrontEnd> Context<'run, F> {
    /// The environment that was passed to [`Pipeline::with`](crate::Pipeline::with), such as your options.
    pub fn env(&self) -> &'run F::Env {
        self.env
    }

    /// The text at the start of this phase. All ranges refer to it.
    pub fn text(&self) -> &'run str {
        self.text.text().unwrap_or_default()
    }

    /// The text of a node or range. It is empty if the range is not valid in this phase's text.
    pub fn text_of<M>(&self, range: impl Ranged<M>) -> &'run str {
        self.text().get(Span::from(range.byte_range()).indices()).unwrap_or_default()
    }

    /// The range of a string slice that was taken from [`text`](Self::text). This is the inverse of
    /// [`text_of`](Self::text_of).
    ///
    /// Use it to edit inside a token: split and trim the token's text with ordinary string methods, then
    /// convert the slice that you want into a range.
    ///
    /// For a string that is not a slice of the text, the range is out of bounds, and an edit of it fails the
    /// commit.
    pub fn range_of(&self, slice: &str) -> TextRange {
        Span::of_slice_of_either(self.text(), self.copy_of_text, slice).text_range()
    }

    /// The text that the first phase was given, with the files that it includes.
    pub fn original_text(&self) -> &str {
        self.shared.names.original()
    }

    /// Whether the author wrote all of this node, and no earlier pass generated any of it.
    pub fn is_authored<M>(&self, range: impl Ranged<M>) -> bool {
        self.buffer
            .map()
            .segments_in(self.clamped(&range).text_range())
            .all(|segment| segment.origin().is_copied())
    }

    /// Whether all of this node is generated text with no source, such as a preamble from an earlier phase.
    pub fn is_synthetic<M>(&self, range: impl Ranged<M>) -> bool {
        let mut pieces = self.buffer.map().segments_in(self.clamped(&range).text_range());
        pieces.all(|segment| segment.origin() == Origin::Synthetic)
    }

    /// The name of the earlier pass that wrote the node's first byte, or `None` if the author wrote it.
    pub fn written_by<M>(&self, range: impl Ranged<M>) -> Option<&str> {
        self.buffer
            .map()
            .segment_at(range.byte_range().start.into())
            .filter(|segment| !segment.origin().is_copied())?
            .pass()
    }

    /// The range of the author's source that a node came from, or `None` if the node is synthetic.
    pub fn source_span<M>(&self, range: impl Ranged<M>) -> Option<SourceSpan> {
        let woven = &self.buffer.woven;
        woven.hull(&mut woven.rope.cursor(), self.clamped(&range)).span()
    }

    /// The macro calls and include directives that brought a node here, from the outermost.
    ///
    /// They are spans of the [sources](Self::sources). For a message, the node's [label](Self::label) has them too.
    pub fn sites<M>(&self, range: impl Ranged<M>) -> Vec<SourceSpan> {
        let woven = &self.buffer.woven;
        woven.hull(&mut woven.rope.cursor(), self.clamped(&range)).sites().to_vec()
    }

    /// The author's files that the text comes from, the main one first. A span's source is an index into them.
    pub fn sources(&self) -> &[Source] {
        self.buffer.map().sources()
    }

    /// The name of the file in which the author wrote a node. For synthetic text it is the main file's.
    pub fn file_name<M>(&self, range: impl Ranged<M>) -> &str {
        self.buffer.woven.sources[self.source_span(range).map_or(0, |span| span.source().index())].name()
    }

    /// Reads a file that the node `at` names, through the run's [loader](crate::Run::loader). A relative path
    /// starts at the folder of the node's file. If the file cannot be read, that is reported as an error at the node.
    ///
    /// This is for data, such as a schema or a text to embed. To lower another file along with this one, see
    /// [`Pipeline::includes`](crate::Pipeline::includes).
    pub fn read<M>(&mut self, at: impl Ranged<M>, path: impl AsRef<Path>) -> Option<Source> {
        let at = at.byte_range();
        let error = match self.try_read(&at, &path) {
            Ok(source) => return Some(source),
            Err(error) => error,
        };
        self.report(files::unreadable(
            &files::beside(self.file_name(&at), path.as_ref()),
            &error,
            self.label(at),
        ));
        None
    }

    /// Like [`read`](Self::read), for a file that may be missing. The run depends on it either way.
    ///
    /// # Errors
    ///
    /// The loader's, or one that says that the run has no loader, that the file is too large, or that this is not
    /// the thread on which the pass was called.
    pub fn try_read<M>(&mut self, at: impl Ranged<M>, path: impl AsRef<Path>) -> io::Result<Source> {
        let path = files::beside(self.file_name(at), path.as_ref());
        let loader = self
            .loader
            .try_get()
            .map_err(|_| io::Error::other("only the run's own thread can read files"))?;
        self.shared.files.read(path, *loader, self.buffer.limits)
    }

    /// The edits for a further output, which the pipeline must [declare](crate::Pipeline::output).
    ///
    /// That output starts as this phase's text, so the tree serves both. Its edits, needs and preamble are its
    /// own. All passes of one phase can edit it; after that phase it goes its own way.
    pub fn output(&mut self, name: &str) -> &mut Edits {
        let Shared { branches, diagnostics, .. } = self.shared;
        let (branch, misuse) = branches.get(name, self.buffer);
        diagnostics.extend(misuse.map(|error| error.with_pass(self.pass)));
        branch.edit(self.pass)
    }

    /// Returns an unused name: `stem`, or `stem` followed by a number.
    ///
    /// The name is not a word of the original text or of this phase's text, and it has not been returned
    /// before in this run.
    pub fn fresh_name(&mut self, stem: &str) -> String {
        self.shared.names.fresh(stem, self.text)
    }

    /// Like [`fresh_name`](Self::fresh_name), but every call with this `stem` returns the same name for the
    /// rest of the run. Use it for a helper that many edits share.
    pub fn shared_name(&mut self, stem: &str) -> String {
        self.shared.names.shared(stem, self.text)
    }

    /// A value that all passes of this run share, in all phases. There is one value of each type, and it
    /// starts as the type's default.
    ///
    /// The type must be `Send`. That rules out rowan nodes, which would be out of date in the next phase.
    pub fn state<T: Any + Default + Send>(&mut self) -> &mut T {
        let slot = self.shared.state.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        slot.downcast_mut().expect("state is filed under its own type")
    }

    /// The phase's splicer, for a pass that still collects its edits in lists; see
    /// [`Phase::splicing`](crate::Phase::splicing). What it is given is committed with the phase's other edits.
    pub fn splicer(&mut self) -> &mut Splicer {
        let splicer = self.shared.splicer.get_or_insert_with(|| Splicer::new(self.text.clone()));
        splicer.set_pass(self.pass);
        splicer
    }

    /// Reports an error in the author's program. The phase's other passes still run, and then the run fails.
    pub fn error<M>(&mut self, at: impl Ranged<M>, message: impl Into<String>) {
        self.report(Diagnostic::error(message).with_label(self.label(at)));
    }

    /// Reports a warning about the author's program. The run continues.
    pub fn warning<M>(&mut self, at: impl Ranged<M>, message: impl Into<String>) {
        self.report(Diagnostic::warning(message).with_label(self.label(at)));
    }

    /// Reports a diagnostic with several [labels](Self::label), notes or help.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.shared.diagnostics.push(diagnostic.with_pass(self.pass));
    }

    /// Creates a label that points at the node's origin in the author's source.
    pub fn label<M>(&self, at: impl Ranged<M>) -> Label {
        Label::in_output(self.buffer.map(), self.clamped(&at).text_range())
    }

    fn clamped<M>(&self, range: &impl Ranged<M>) -> Span {
        Span::clamped(range.byte_range(), self.buffer.woven.len())
    }
}

impl<F: FrontEnd> std::fmt::Debug for Context<'_, F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Context").field("pass", &self.pass).finish_non_exhaustive()
    }
}

impl<F: FrontEnd> Deref for Context<'_, F> {
    type Target = Edits;

    fn deref(&self) -> &Edits {
        &self.buffer.pending
    }
}

impl<F: FrontEnd> DerefMut for Context<'_, F> {
    fn deref_mut(&mut self) -> &mut Edits {
        &mut self.buffer.pending
    }
}
