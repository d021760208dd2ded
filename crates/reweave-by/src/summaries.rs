//! What each pass does, in one line, for help texts.

/// The name and summary of each pass that stands for a feature of the language, and runs by default.
pub fn feature_passes() -> impl Iterator<Item = (&'static str, &'static str)> {
    [
        ("anon-named-tuple", "`(x: int, y: int)` and `(x=1, y=2)` are named tuples"),
        ("callable-arrow", "`(int) -> str` is a callable type"),
        ("dedent-strings", "triple-quoted strings lose their indentation"),
        ("intersection", "`A & B` in a type means both"),
        ("lazy-imports", "top-level imports load on first use"),
        ("lazy-keyword", "backports `lazy import` (below 3.15)"),
        ("modifiers", "`final`, `abstract`, `data class`, `let` and other declaration keywords"),
        ("mutable-defaults", "parameter defaults are evaluated on each call"),
        ("none-coalesce", "`a ?? b` is `b` if `a` is None"),
        ("optional-chain", "`a?.b` is None if `a` is"),
        ("type-params", "backports `def f[T]` and `type X = ...` (below 3.12, or 3.13 with a default)"),
        ("typing-redirect", "takes what the target's `typing` lacks from `typing_extensions`"),
        ("version-exprs", "backports `datetime.UTC`, `sys.exception()` and `math.exp2` (below 3.11)"),
        ("visibility", "`public` fills `__all__`, and `private` renames"),
    ]
    .into_iter()
}

/// The name and summary of each pass that runs only if it is [enabled](crate::Options::enable).
pub fn opt_in_passes() -> impl Iterator<Item = (&'static str, &'static str)> {
    [("future-annotations", "adds `from __future__ import annotations`")].into_iter()
}

/// The name and summary of each pass that stands for no feature, and only supports the others.
pub fn supporting_passes() -> impl Iterator<Item = (&'static str, &'static str)> {
    [
        ("unused", "in reverse, removes the imports and helpers that are no longer used"),
        ("parentheses", "in reverse, drops the parentheses that other passes wrote needlessly"),
    ]
    .into_iter()
}
