//! From `.by` to Python, one file a pass.
//!
//! All that depends on what names mean happens in the first phase, on the author's own text. Its passes
//! know nothing of each other: each quotes its operands, and the engine nests the rewrites.

// The passes.
pub(crate) mod anon_named_tuple;
mod callable_arrow;
pub(crate) mod dedent_strings;
mod future_annotations;
mod hoisted_names;
mod intersection;
mod labels;
pub(crate) mod lazy_imports;
mod lazy_keyword;
mod modifiers;
mod mutable_defaults;
mod newer_syntax;
mod none_coalesce;
mod optional_chain;
mod scopes;
pub(crate) mod type_params;
pub(crate) mod typing_redirect;
mod version_exprs;
mod visibility;

// What several of them share.
mod applied_types;
mod bases;
mod checked_tuples;
pub(crate) mod defaults;
mod doubtful_defaults;
mod generated;
mod hoisting;
mod narrowing;
pub(crate) mod placeholders;
pub(crate) mod polyfill;
mod signature_readers;
mod suppressions;
mod temporaries;
mod variance;

use std::sync::LazyLock;

use reweave::{FrontEnd, Pass, Phase, Pipeline, PipelineError, Source, SyntaxError};

use self::anon_named_tuple::AnonNamedTuple;
use self::callable_arrow::CallableArrow;
use self::dedent_strings::DedentStrings;
use self::future_annotations::FutureAnnotations;
use self::hoisted_names::HoistedNames;
use self::intersection::Intersection;
use self::labels::Labels;
use self::lazy_imports::LazyImports;
use self::lazy_keyword::LazyKeyword;
use self::modifiers::Modifiers;
use self::mutable_defaults::MutableDefaults;
use self::newer_syntax::NewerSyntax;
use self::none_coalesce::NoneCoalesce;
use self::optional_chain::OptionalChain;
use self::scopes::Scopes;
use self::type_params::TypeParams;
use self::typing_redirect::TypingRedirect;
use self::version_exprs::VersionExprs;
use self::visibility::Visibility;
use crate::{By, Options, Python, Transpiled};

/// Transpiles one `.by` file to Python.
///
/// # Errors
///
/// A mistake in the program, unless the run [keeps going](Options::keep_going); an unknown pass name.
pub fn transpile(source: Source, options: &Options) -> Result<Transpiled, PipelineError> {
    static FORWARD: LazyLock<Pipeline<Options>> = LazyLock::new(forward);
    options.run(&FORWARD, source)
}

/// The pipeline behind [`transpile`], to list its [passes](Pipeline::passes) or to add phases to.
pub fn forward() -> Pipeline<Options> {
    // Order matters only where passes write at one place: in the preamble, and among a class's bases.
    let lower = Phase::new("lower", By)
        .pass(Scopes)
        .pass(Modifiers)
        .pass(TypeParams)
        .pass(AnonNamedTuple)
        .pass(CallableArrow)
        .pass(Visibility)
        .pass(HoistedNames)
        .pass(Intersection)
        .pass(OptionalChain)
        .pass(NoneCoalesce)
        .pass(MutableDefaults)
        .pass(DedentStrings)
        .pass(VersionExprs);
    let imports = Phase::new("imports", By)
        .pass(Labels)
        .pass(NewerSyntax)
        .pass(FutureAnnotations)
        .pass(TypingRedirect)
        .pass(LazyImports)
        .pass(LazyKeyword);
    Pipeline::new().phase(lower).phase(imports).verify(Lowered)
}

/// The language of the output: Python, unless a skipped pass has left its syntax in it.
struct Lowered;

impl FrontEnd for Lowered {
    type Tree = ();
    type Env = Options;

    fn parse(&self, text: &str, options: &Options, errors: &mut Vec<SyntaxError>) {
        let own_syntax: [&dyn Pass<By>; 6] =
            [&AnonNamedTuple, &CallableArrow, &Modifiers, &Visibility, &OptionalChain, &NoneCoalesce];
        if own_syntax.iter().any(|pass| options.skips(pass.name())) {
            By.check(text, options, errors);
        } else {
            Python.check(text, options, errors);
        }
    }
}
