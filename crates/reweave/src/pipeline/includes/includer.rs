use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use reweave_map::{Source, TextRange};

use crate::pipeline::files::{self, Files, Loader};
use crate::span::Span;
use crate::{Diagnostic, FrontEnd, Label, Ranged, TrackedBuffer};

/// What the function of [`Pipeline::includes`](crate::Pipeline::includes) works with. It is about one file.
pub struct Includer<'run, F: FrontEnd> {
    pub(super) env: &'run F::Env,
    pub(super) file: &'run TrackedBuffer,
    pub(super) copy_of_text: Option<&'run str>,
    pub(super) loader: Option<&'run Loader<'run>>,
    pub(super) files: &'run mut Files,
    pub(super) directives: Vec<Directive>,
    pub(super) is_only_once: bool,
    pub(super) diagnostics: Vec<Diagnostic>,
}

pub(super) struct Directive {
    /// Without the line breaks at its end.
    pub(super) site: Span,
    pub(super) line_end: Span,
    pub(super) path: PathBuf,
    pub(super) mode: Mode,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Always,
    Once,
    Conditionally,
}

impl<'run, F: FrontEnd> Includer<'run, F> {
    /// What the run borrows from its caller.
    pub fn env(&self) -> &'run F::Env {
        self.env
    }

    /// The name of this file. For an included file, that is the path which the loader was given.
    pub fn file_name(&self) -> &'run str {
        self.source().name()
    }

    /// The text of this file.
    pub fn text(&self) -> &'run str {
        self.file.text()
    }

    /// The text of a node or range; empty if it is not a range of this file.
    pub fn text_of<M>(&self, range: impl Ranged<M>) -> &'run str {
        self.text().get(Span::from(range.byte_range()).indices()).unwrap_or_default()
    }

    /// The range of a slice of [`text`](Self::text), as with [`Context::range_of`](crate::Context::range_of).
    pub fn range_of(&self, slice: &str) -> TextRange {
        Span::of_slice_of_either(self.text(), self.copy_of_text, slice).text_range()
    }

    /// Puts the file at `path` in place of `directive`. A relative path starts at this file's folder.
    ///
    /// A byte order mark at the start of the file is left out. If the directive ends with a line break and the
    /// file does not, the line break stays.
    pub fn include<M>(&mut self, directive: impl Ranged<M>, path: impl AsRef<Path>) {
        self.add(directive.byte_range().into(), path.as_ref(), Mode::Always);
    }

    /// Like [`include`](Self::include), but if the file is already part of the text, the directive is only
    /// removed. Files may then include each other.
    pub fn include_once<M>(&mut self, directive: impl Ranged<M>, path: impl AsRef<Path>) {
        self.add(directive.byte_range().into(), path.as_ref(), Mode::Once);
    }

    /// Like [`include`](Self::include), for a directive that a later tool may skip, such as one under C's `#ifdef`.
    /// After the directive, the files that it brought do not count as part of the text.
    pub fn include_conditionally<M>(&mut self, directive: impl Ranged<M>, path: impl AsRef<Path>) {
        self.add(directive.byte_range().into(), path.as_ref(), Mode::Conditionally);
    }

    /// Says that this file has a guard, such as C's `#pragma once`. While it is part of the text, any directive that
    /// names it is only removed.
    pub fn only_once(&mut self) {
        self.is_only_once = true;
    }

    /// Whether there is a file at `path`, for trying the folders of a search path in turn. The run
    /// [depends](crate::Output::files_read) on the answer either way.
    pub fn exists(&mut self, path: impl AsRef<Path>) -> bool {
        let path = files::beside(self.file_name(), path.as_ref());
        let error = self.files.read(path, self.loader, self.file.limits).err().map(|error| error.kind());
        !matches!(error, Some(ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::IsADirectory))
    }

    /// Reports a mistake in the author's program at a node.
    pub fn error<M>(&mut self, at: impl Ranged<M>, message: impl Into<String>) {
        let at = Span::clamped(at.byte_range(), self.file.woven.len());
        let label = Label::in_output(self.file.map(), at.text_range());
        self.diagnostics.push(Diagnostic::error(message).with_label(label));
    }

    fn add(&mut self, range: Span, path: &Path, mode: Mode) {
        let Some(spelled) = self.text().get(range.indices()) else {
            let message = format!(
                "the directive for `{}` is at bytes {range:?}, which are no range of this file",
                path.display()
            );
            return self.error(range.start..range.end, message);
        };
        let site = Span::of_slice(self.text(), spelled.trim_end_matches(['\r', '\n']));
        let (line_end, path) = (Span::new(site.end, range.end), files::beside(self.file_name(), path));
        self.directives.push(Directive { site, line_end, path, mode });
    }

    fn source(&self) -> &'run Source {
        &self.file.woven.sources[0]
    }
}

impl<F: FrontEnd> std::fmt::Debug for Includer<'_, F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Includer").field("file", &self.file_name()).finish_non_exhaustive()
    }
}
