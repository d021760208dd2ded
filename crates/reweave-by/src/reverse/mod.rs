//! From Python to `.by`.
//!
//! A pass rewrites a shape only if transpiling the result gives a program that behaves the same. Each
//! phase leaves a correct program, so whatever a pass is in doubt about simply stays Python. Passes put
//! parentheses around all that they write and remove no definition: the last phases tidy both up.

mod anon_named_tuple;
mod callable_arrow;
mod dedent_strings;
mod intersection;
mod lazy_imports;
mod modifiers;
mod mutable_defaults;
mod none_coalesce;
mod optional_chain;
mod parentheses;
mod support;
mod type_params;
mod typing_redirect;
mod unused;
mod visibility;

use std::sync::LazyLock;

use reweave::{Diagnostic, Phase, Pipeline, PipelineError, Source};

use crate::{By, Options, Python, Transpiled};

/// Transpiles one Python file to `.by`.
///
/// Plain Python that means something else as `.by`, such as a shared default `x=[]`, is kept. It gets one
/// warning for each pass that would change it.
///
/// ```
/// use reweave::Source;
/// use reweave_by::{Options, transpile_reverse};
///
/// let python = "from typing import Final\nLIMIT: Final = n if n is not None else 10\n";
/// let by = transpile_reverse(Source::new("app.py", python), &Options::new())?;
/// assert_eq!(by.text(), "let LIMIT = n ?? 10\n");
/// # Ok::<(), reweave::PipelineError>(())
/// ```
///
/// # Errors
///
/// A syntax error, unless the run [keeps going](Options::keep_going); an unknown pass to skip.
pub fn transpile_reverse(source: Source, options: &Options) -> Result<Transpiled, PipelineError> {
    static REVERSE: LazyLock<Pipeline<Options>> = LazyLock::new(reverse);
    options.run_reverse(&REVERSE, source)
}

/// Whether this is the warning that nearly every reversed file gets: an `import` becomes lazy.
pub fn is_routine(warning: &Diagnostic) -> bool {
    warning.message().starts_with(lazy_imports::RUNS_LATER)
}

/// The pipeline behind [`transpile_reverse`], to list its [passes](Pipeline::passes) or to add phases to.
/// Run it with [`Options::run_reverse`].
///
/// Its passes have the names of the forward passes that they undo, and some run in several phases.
pub fn reverse() -> Pipeline<Options> {
    // Types are inlined before type parameters look for their uses, and again after bounds and `newtype`
    // have brought more of them to light.
    let inline = |name| {
        Phase::new(name, By)
            .pass_fn("anon-named-tuple", anon_named_tuple::inline_classes)
            .pass_fn("callable-arrow", callable_arrow::inline_protocols)
            .pass_fn("none-coalesce", none_coalesce::run)
            .pass_fn("optional-chain", optional_chain::run)
            .until_stable(MAX_ROUNDS)
    };
    let declarations = Phase::new("declarations", By)
        .pass_fn("visibility", visibility::run)
        .pass_fn("modifiers", modifiers::run)
        .pass_fn("lazy-imports", lazy_imports::restore_implied)
        .pass_fn("lazy-keyword", lazy_imports::restore_explicit);
    let types = Phase::new("types and values", By)
        .pass_fn("anon-named-tuple", anon_named_tuple::restore_displays)
        .pass_fn("type-params", type_params::restore_names)
        .pass_fn("intersection", intersection::run)
        .pass_fn("callable-arrow", callable_arrow::run)
        .pass_fn("mutable-defaults", mutable_defaults::run)
        .pass_fn("dedent-strings", dedent_strings::run);
    let finish = Phase::new("finish", By)
        .pass_fn("parentheses", parentheses::run)
        .pass_fn("typing-redirect", typing_redirect::run)
        .pass_fn("lazy-imports", lazy_imports::drop_keyword_and_warn)
        // These have nothing to undo, and are here so that one list to skip serves both directions.
        .pass_fn("future-annotations", |_, _| {})
        .pass_fn("version-exprs", |_, _| {});
    Pipeline::new()
        .verify(Python)
        .phase(inline("inline"))
        .phase(Phase::new("generics", By).pass_fn("type-params", type_params::declare))
        .phase(declarations)
        .phase(inline("inline bounds"))
        .phase(types)
        .phase(Phase::new("clean up", By).pass_fn("unused", unused::run).until_stable(MAX_ROUNDS))
        .phase(finish)
        .verify(By)
}

/// Hoisted classes are inlined, and then removed, one level of nesting a round.
const MAX_ROUNDS: u32 = 2 * support::hoisted::MAX_DEPTH;
