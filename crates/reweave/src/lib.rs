//! Compiler passes that never lose track of where text came from.
//!
//! A [`Pass`] says *what* to rewrite, with [`Template`]s that quote the author's text. The engine decides
//! how the [`Edits`] of all passes nest, applies them to a [`TrackedBuffer`], and knows for every output
//! byte where it came from. The [`ProvenanceMap`] of a whole [`Pipeline`] falls out of that.
//!
//! ```
//! use std::ops::Range;
//! use reweave::Precision;
//! use reweave::prelude::*;
//!
//! /// The smallest of parsers: its tree is the ranges of the `#` signs.
//! struct Hashes;
//!
//! impl FrontEnd for Hashes {
//!     type Tree = Vec<Range<usize>>;
//!     type Env = ();
//!
//!     fn parse(&self, text: &str, _: &(), _: &mut Vec<SyntaxError>) -> Self::Tree {
//!         text.match_indices('#').map(|(at, sign)| at..at + sign.len()).collect()
//!     }
//! }
//!
//! struct Length;
//!
//! impl Pass<Hashes> for Length {
//!     fn name(&self) -> &str { "length" }
//!
//!     fn run(&self, signs: &Vec<Range<usize>>, cx: &mut Context<Hashes>) {
//!         for sign in signs {
//!             cx.replace(sign, template![Need::new("size", "use size;\n"), "size "]);
//!         }
//!     }
//! }
//!
//! let pipeline = Pipeline::new().phase(Phase::new("lower", Hashes).pass(Length));
//! let output = pipeline.run(Source::new("app.src", "#a + #b"))?;
//! assert_eq!(output.text(), "use size;\nsize a + size b");
//!
//! let b = output.map().to_source(24.into());
//! assert_eq!((b.offset(), b.precision()), (6.into(), Precision::Exact));
//! # Ok::<(), reweave::PipelineError>(())
//! ```

pub mod adopt;
mod buffer;
mod commit;
mod diagnostic;
pub mod driver;
mod edits;
mod error;
mod index;
mod limits;
mod pipeline;
mod ranged;
mod rope;
pub mod rowan;
pub mod scopes;
mod span;
mod template;
pub mod testing;
mod words;
mod woven;

pub use reweave_map::{
    Bias, ColumnUnit, Digest, Labels, LabelsId, LineCol, LineEnds, LineIndex, MapBuilder, MapError, Mark,
    OneBased, Origin, OutputPosition, Precision, ProvenanceMap, Refusal, Segment, SiteKind, Source,
    SourceEdit, SourceId, SourceLine, SourcePosition, SourceRange, SourceSpan, TextRange, TextSize,
    WriteBackError,
};

pub use crate::buffer::TrackedBuffer;
pub use crate::diagnostic::{Diagnostic, Drawing, Label, Severity};
pub use crate::edits::{Edit, EditId, EditSummary, Edits, Operation, Place, Preamble};
pub use crate::error::{EditError, EditErrorKind};
pub use crate::limits::Limits;
pub use crate::pipeline::{
    Borrows, Context, FrontEnd, Includer, Observer, Output, Pass, Phase, PhaseTrace, Pipeline, PipelineError,
    Run, StepError, SyntaxError,
};
pub use crate::ranged::Ranged;
pub use crate::template::{Fragment, Indent, List, Literal, Need, Template, join, literal, quote};

/// What it takes to write a front end, its passes and a pipeline: `use reweave::prelude::*;`.
pub mod prelude {
    pub use crate::{
        Context, FrontEnd, Need, Pass, Phase, Pipeline, Ranged, Source, SyntaxError, Template, TrackedBuffer,
        template,
    };
}
