//! All that the proxy knows of the two languages. [`Proxy`](crate::Proxy) documents each part.

use std::borrow::Cow;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use reweave::{Diagnostic, Output, PipelineError, ProvenanceMap, Source, TextSize};

use crate::words;

pub(crate) type Transpile = Box<dyn Fn(Source) -> Result<Output, PipelineError> + Send + Sync>;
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
        }
    }

    pub(crate) fn is_source(&self, path: &Path) -> bool {
        path.extension().is_some_and(|extension| *extension == *self.source_extension)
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
#[derive(Clone)]
pub(crate) struct Translation {
    pub(crate) map: ProvenanceMap,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Translation {
    /// A fault in a pass must not take the editor's server down, so a panic is one more error.
    pub(crate) fn of(source: Source, transpile: &Transpile) -> Self {
        let diagnostics = match panic::catch_unwind(AssertUnwindSafe(|| transpile(source.clone()))) {
            Ok(Ok(output)) => {
                return Self { map: output.map().clone(), diagnostics: output.diagnostics().to_vec() };
            }
            Ok(Err(error)) => error.diagnostics().to_vec(),
            Err(_) => vec![Diagnostic::error("the transpiler panicked on this text")],
        };
        Self { diagnostics, ..Self::identity(source) }
    }

    pub(crate) fn identity(source: Source) -> Self {
        Self { map: ProvenanceMap::identity(source), diagnostics: Vec::new() }
    }

    pub(crate) fn text(&self) -> &str {
        self.map.output().text().unwrap_or_default()
    }

    pub(crate) fn error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.is_error())
    }
}
