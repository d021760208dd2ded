use std::any::Any;
use std::fmt;
use std::sync::Arc;

use crate::sites::Landing;
use crate::{Labels, SourceSpan, TextRange};

/// A range of the output that a pass attached data to.
///
/// A mark follows its text through later phases. If the text is quoted twice, there are two marks that share
/// the data. If the text is deleted, so is the mark. Marks are not stored in map files.
#[derive(Clone)]
pub struct Mark {
    output: TextRange,
    span: Option<SourceSpan>,
    labels: Labels,
    data: Arc<dyn Any + Send + Sync>,
}

impl Mark {
    /// The range of the marked text in the output.
    pub fn output(&self) -> TextRange {
        self.output
    }

    /// The source range that the text came from when it was marked, or `None` if it was synthetic.
    pub fn span(&self) -> Option<SourceSpan> {
        self.span
    }

    /// The pass that set the mark, and the sites at which the marked text was quoted.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The data, if it is a `T`.
    pub fn data<T: Any>(&self) -> Option<&T> {
        self.data.downcast_ref()
    }
}

impl fmt::Debug for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Mark");
        fields.field("output", &self.output).field("span", &self.span).field("labels", &self.labels);
        fields.finish_non_exhaustive()
    }
}

/// Makes and moves marks, which only the engine and composition do.
pub trait MarkInternals {
    /// Tags `output`, which stands for `span`.
    fn new(
        output: TextRange,
        span: Option<SourceSpan>,
        labels: Labels,
        data: Arc<dyn Any + Send + Sync>,
    ) -> Self;

    /// This mark on other text, which was quoted at further, outer sites.
    #[must_use]
    fn moved(&self, output: TextRange, landing: &Landing) -> Self;

    /// This mark with its span and sites changed, as when sources are renumbered.
    #[must_use]
    fn map_spans(&self, change: impl FnMut(SourceSpan) -> Option<SourceSpan>) -> Self;
}

impl MarkInternals for Mark {
    fn new(
        output: TextRange,
        span: Option<SourceSpan>,
        labels: Labels,
        data: Arc<dyn Any + Send + Sync>,
    ) -> Self {
        Self { output, span, labels, data }
    }

    fn moved(&self, output: TextRange, landing: &Landing) -> Self {
        let mut moved = Self { output, ..self.clone() };
        if landing.size() > 0 {
            moved.labels = moved.labels.with_sites(landing.around(self.labels.sites()));
        }
        moved
    }

    fn map_spans(&self, mut change: impl FnMut(SourceSpan) -> Option<SourceSpan>) -> Self {
        let labels =
            self.labels.clone().with_sites(self.labels.sites().iter().copied().filter_map(&mut change));
        Self { span: self.span.and_then(change), labels, ..self.clone() }
    }
}
