//! All that the proxy knows of the two languages. [`Proxy`](crate::Proxy) documents each part.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

use reweave::{Diagnostic, Digest, Output, PipelineError, ProvenanceMap, Source, SourceId, TextSize};

use crate::words;

/// Gives a transpiler the text of another file, as the editor has it. Pass it to [`reweave::Run::loader`].
pub type Loader<'a> = dyn Fn(&Path) -> io::Result<String> + 'a;

pub(crate) type Transpile = Box<dyn Fn(Source, &Loader<'_>) -> Result<Output, PipelineError> + Send + Sync>;
type Reword = Box<dyn Fn(&str) -> Cow<'_, str> + Send + Sync>;
type RestateImport = Box<dyn Fn(&str, &str) -> Option<String> + Send + Sync>;

pub(crate) struct Language {
    pub(crate) source_extension: String,
    pub(crate) target_extension: String,
    pub(crate) id: String,
    pub(crate) forward: Transpile,
    pub(crate) preview: Option<Transpile>,
    pub(crate) reverse: Option<Transpile>,
    pub(crate) import_point: Box<dyn Fn(&str) -> TextSize + Send + Sync>,
    pub(crate) restate_import: RestateImport,
    pub(crate) is_generated: Box<dyn Fn(&str) -> bool + Send + Sync>,
    pub(crate) as_written: Reword,
    pub(crate) holds_packages: Box<dyn Fn(&Path) -> bool + Send + Sync>,
    pub(crate) is_header: Box<dyn Fn(&Path) -> bool + Send + Sync>,
}

impl Language {
    pub(crate) fn new(source_extension: String, target_extension: String, forward: Transpile) -> Self {
        Self {
            source_extension,
            id: target_extension.clone(),
            target_extension,
            forward,
            preview: None,
            reverse: None,
            import_point: Box::new(|_| 0.into()),
            restate_import: Box::new(|_, _| None),
            is_generated: Box::new(|_| false),
            as_written: Box::new(|text| text.into()),
            holds_packages: Box::new(|_| false),
            is_header: Box::new(|_| false),
        }
    }

    pub(crate) fn is_source(&self, path: &Path) -> bool {
        path.extension().is_some_and(|extension| *extension == *self.source_extension)
            && !(self.is_header)(path)
    }

    pub(crate) fn is_target(&self, path: &Path) -> bool {
        path.extension().is_some_and(|extension| *extension == *self.target_extension)
    }

    /// The first name in `text` that a pass made up and the author of `source` has not used.
    pub(crate) fn generated_name_in<'a>(&self, text: &'a str, source: &str) -> Option<&'a str> {
        let is_generated =
            |name| (self.is_generated)(name) && words::occurrences(source, name).next().is_none();
        words::tokens(text).find(|name| is_generated(name))
    }
}

/// What one run of a transpiler left, however it ended.
pub(crate) struct Translation {
    pub(crate) map: ProvenanceMap,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The other files that it asked for, with the digest of each that it got.
    pub(crate) reads: HashMap<PathBuf, Option<Digest>>,
}

impl Translation {
    /// A fault in a pass must not take the editor's server down, so a panic is one more error.
    pub(crate) fn of(source: Source, transpile: &Transpile, loader: &Loader<'_>) -> Self {
        let reads = RefCell::new(HashMap::new());
        let load = |path: &Path| {
            let text = loader(path);
            reads.borrow_mut().insert(path.to_owned(), text.as_ref().ok().map(Digest::of));
            text
        };
        let failed = |diagnostics| (ProvenanceMap::identity(source.clone()), diagnostics);
        let (map, diagnostics) =
            match panic::catch_unwind(AssertUnwindSafe(|| transpile(source.clone(), &load))) {
                Ok(Ok(output)) => (output.map().clone(), output.diagnostics().to_vec()),
                Ok(Err(error)) => failed(error.diagnostics().to_vec()),
                Err(_) => failed(vec![Diagnostic::error("the transpiler panicked on this text")]),
            };
        Self { map, diagnostics, reads: reads.take() }
    }

    pub(crate) fn identity(source: Source) -> Self {
        Self { map: ProvenanceMap::identity(source), diagnostics: Vec::new(), reads: HashMap::new() }
    }

    /// The file that a text was loaded from. A pass may also bring in a text that is no file.
    pub(crate) fn path_of<'a>(&self, source: &'a Source) -> Option<&'a Path> {
        Some(Path::new(source.name())).filter(|&path| self.reads.contains_key(path))
    }

    /// The other files whose text is in the map.
    pub(crate) fn included(&self) -> impl Iterator<Item = (SourceId, &Path)> {
        let others = (0..).map(SourceId::new).zip(self.map.sources()).skip(1);
        others.filter_map(|(id, source)| Some((id, self.path_of(source)?)))
    }

    pub(crate) fn id_of(&self, included: &Path) -> Option<SourceId> {
        self.reads.get(included)?;
        self.included().find(|&(_, path)| path == included).map(|(id, _)| id)
    }

    pub(crate) fn text(&self) -> &str {
        self.map.output().text().unwrap_or_default()
    }

    pub(crate) fn refuse_if_broken(&self, name: &str) -> Result<(), String> {
        self.error()
            .map_or(Ok(()), |error| Err(format!("{name} has an error to mend first: {}", error.message())))
    }

    pub(crate) fn error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.is_error())
    }
}
