//! A private field can take `Send` or `Sync` from a public type, and so break programs, with no change to
//! any signature. This file then stops compiling.

use std::error::Error;
use std::fmt::Debug;

macro_rules! implement {
    ($bounds:path: $($type:ty),+ $(,)?) => {
        const _: () = {
            const fn holds<T: $bounds>() {}
            $(holds::<$type>();)+
        };
    };
}

trait Shared: Debug + Send + Sync {}
impl<T: Debug + Send + Sync> Shared for T {}

trait SharedError: Error + Send + Sync + 'static {}
impl<T: Error + Send + Sync + 'static> SharedError for T {}

implement!(Shared:
    reweave::Diagnostic, reweave::Edits, reweave::Indent, reweave::Limits, reweave::LineIndex, reweave::List,
    reweave::Literal, reweave::MapBuilder, reweave::Mark, reweave::Need, reweave::Output,
    reweave::Phase<reweave_by::By>, reweave::PhaseTrace, reweave::Pipeline, reweave::Place, reweave::Preamble,
    reweave::ProvenanceMap, reweave::Segment<'_>, reweave::Source, reweave::SourceRange, reweave::Template,
    reweave::TrackedBuffer, reweave::driver::Spliced, reweave::driver::Splicer, reweave::scopes::Scope,
    reweave::scopes::Scopes, reweave::scopes::Frame<'_>, reweave::scopes::Variable<'_>, reweave::Drawing<'_>,
    reweave::Edit<'_>,
    reweave_by::Options, reweave_by::Transpiled, reweave_by_syntax::Parse,
    reweave_formats::Answer, reweave_formats::Export<'_>, reweave_formats::Links, reweave_formats::MapFile, reweave_formats::ReadOptions,
    reweave_formats::SourceMap, reweave_formats::SourceMapBuilder, reweave_formats::WriteOptions,
    reweave_formats::solidity::CompilerOutput, reweave_formats::solidity::Program,
    reweave_tools::Build, reweave_tools::BuildReport, reweave_tools::Language, reweave_tools::SaveOptions,
    reweave_tools::Settings, reweave_tools::Transpiler,
    reweave_tree_sitter::Grammar, reweave_tree_sitter::Match<'_>, reweave_tree_sitter::Node<'_>,
    reweave_tree_sitter::Query, reweave_tree_sitter::Rule, reweave_tree_sitter::Tree,
    reweave_lsp::Proxy, reweave_view::Page<'_>,
);

implement!(SharedError:
    reweave::EditError, reweave::MapError, reweave::PipelineError, reweave::SyntaxError, reweave::WriteBackError,
    reweave::scopes::ScopesError, reweave_by::UnknownTarget, reweave_by_syntax::SyntaxError, reweave_formats::Error,
    reweave_tools::Error, reweave_tree_sitter::PatternError,
);

implement!(Send: reweave::Context<'_, reweave_by::By>, reweave_lsp::Server);

implement!(Debug:
    reweave::Context<'_, reweave_by::By>, reweave::Run<'_, ()>, reweave_by::Tree, reweave_lsp::Server,
    reweave_by_syntax::names::Occurrence<'_>, reweave_by_syntax::names::Scope<'_>,
    reweave_by_syntax::names::Symbol<'_>, reweave::testing::Check<'_>,
);
