//! Warns of what no pass lowers and the target lacks, once for each feature.
//!
//! It reads the lowered text, so it need not know what the other passes have taken care of.

use std::cell::LazyCell;

use reweave::{Context, Diagnostic, Pass, TextRange};
use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken};

use super::temporaries::is_generator;
use crate::warnings::report_first;
use crate::{By, Target, Tree};

/// What a feature is called, the first version that has it, and where a file uses it.
type Feature = (&'static str, Target, fn(&Tree, &Context<By>) -> Vec<TextRange>);

const FEATURES: &[Feature] = &[
    ("`except*`", Target::PY311, starred_handlers),
    ("a star in a subscript or an annotation", Target::PY311, starred_types),
    ("an asynchronous comprehension inside a plain one", Target::PY311, nested_async_comprehensions),
    ("a generic `NamedTuple` or `TypedDict` from `typing`", Target::PY311, generic_records),
    (
        "an f-string field that holds its string's quotes, a backslash, a comment or a line break",
        Target::PY312,
        rich_fields,
    ),
    ("a space after an f-string's conversion, or a field nested three deep,", Target::PY312, odd_fields),
    ("a type parameter or a `type` statement", Target::PY312, type_syntax),
    ("a type parameter's default", Target::PY313, type_defaults),
    ("a t-string", Target::PY314, t_strings),
    ("a list of exceptions without parentheses", Target::PY314, bare_exception_lists),
    ("a lazy import", Target::PY315, lazy_imports),
    ("unpacking in a comprehension", Target::PY315, unpacking_comprehensions),
    ("a `+` before a number in a pattern", Target::PY315, positive_patterns),
];

pub(super) struct NewerSyntax;

impl Pass<By> for NewerSyntax {
    fn name(&self) -> &str {
        "newer-syntax"
    }

    fn is_optional(&self) -> bool {
        false
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let (python, role) = match cx.env().running_python() {
            Some(running) => (running, "this is"),
            None => (cx.env().target(), "the target is"),
        };
        for (feature, since, uses) in FEATURES.iter().filter(|(_, since, _)| *since > python) {
            let places: Vec<_> =
                uses(tree, cx).into_iter().filter(|&place| !cx.is_synthetic(place)).collect();
            report_first(cx, places, || {
                Diagnostic::warning(format!("{feature} needs Python {since}, but {role} {python}"))
            });
        }
    }
}

fn starred_handlers(tree: &Tree, _: &Context<By>) -> Vec<TextRange> {
    let keywords =
        |it: ast::Except| Some(it.token(SyntaxKind::Star)?.text_range().cover_offset(it.range().start()));
    tree.nodes().filter_map(keywords).collect()
}

fn starred_types(tree: &Tree, _: &Context<By>) -> Vec<TextRange> {
    let is_new = |it: &ast::Starred| {
        it.parent::<ast::Subscript>().is_some() || it.parent::<ast::Parameter>().is_some()
    };
    tree.nodes().filter(is_new).map(|it| it.range()).collect()
}

fn nested_async_comprehensions(tree: &Tree, cx: &Context<By>) -> Vec<TextRange> {
    let is_async =
        |it: &ast::Comprehension| it.for_clauses().any(|it| it.token(SyntaxKind::AsyncKw).is_some());
    let awaits = |it: &ast::Comprehension| {
        let scope = |node: &SyntaxNode| tree.names().scope_of(node).node();
        is_async(it)
            || it
                .syntax()
                .descendants()
                .any(|node| node.kind() == SyntaxKind::Await && scope(&node) == *it.syntax())
    };
    let is_new = |inner: &ast::Comprehension| {
        let is_nested = inner.syntax().ancestors().skip(1).any(|it| it.kind() == SyntaxKind::Comprehension);
        let outer = || ast::Comprehension::cast(tree.names().scope_of(inner.syntax()).node());
        is_nested && !is_generator(inner.syntax()) && awaits(inner) && outer().is_some_and(|it| !awaits(&it))
    };
    if !cx.text().contains("async") {
        return Vec::new();
    }
    tree.nodes().filter(is_new).map(|it| it.range()).collect()
}

fn generic_records(tree: &Tree, cx: &Context<By>) -> Vec<TextRange> {
    /// How many classes of the file are followed from a base to its own bases.
    const MAX_ANCESTORS: usize = 64;
    let bases = |class: &ast::ClassDef| {
        class.arguments().into_iter().flat_map(|it| it.syntax().children().filter_map(Expr::cast))
    };
    // A name that the file never binds can only have come from the last `import *` that has it.
    let starred = LazyCell::new(|| {
        let imports = tree.nodes::<ast::ImportFrom>().filter(|import| import.star().is_some());
        imports.filter_map(|it| Some(it.module()?.path())).filter(|it| it.starts_with("typing")).last()
    });
    let through_star = |name: Option<SyntaxToken>| {
        let name =
            name.filter(|name| tree.names().occurrence(name).is_some_and(|it| it.symbol().is_none()))?;
        Some(format!("{}.{name}", starred.as_ref()?))
    };
    let path = |base: &Expr| tree.names().qualified_name(base).or_else(|| through_star(base.last_name()));
    let is_generic = |base: Expr| {
        let last = ast::Chain::cast(base.syntax().clone()).and_then(|chain| chain.last_trailer());
        last.and_then(|it| tree.names().qualified_receiver(&it).or_else(|| through_star(it.receiver_name())))
            .is_some_and(|it| it.ends_with(".Generic"))
    };
    let is_record = |base| matches!(path(&base).as_deref(), Some("typing.NamedTuple" | "typing.TypedDict"));
    let parent = |class: &ast::ClassDef| {
        let first = ast::Name::cast(bases(class).next()?.syntax().clone())?;
        ast::ClassDef::cast(tree.names().resolve(&first.ident())?.only_binding()?.node())
    };
    let is_new = |class: &ast::ClassDef| {
        let mut lineage = std::iter::successors(Some(class.clone()), parent).take(MAX_ANCESTORS);
        // A subclass of a named tuple is an ordinary class, and may be generic.
        let inherits =
            |it: ast::ClassDef| bases(&it).any(|base| path(&base).is_some_and(|it| it == "typing.TypedDict"));
        bases(class).nth(1).is_some()
            && bases(class).any(is_generic)
            && (bases(class).any(is_record) || lineage.any(inherits))
    };
    if !["NamedTuple", "TypedDict"].iter().any(|word| cx.text().contains(word)) {
        return Vec::new();
    }
    tree.nodes().filter(is_new).filter_map(|class| Some(class.name()?.text_range())).collect()
}

fn rich_fields(tree: &Tree, cx: &Context<By>) -> Vec<TextRange> {
    let is_new = |field: &ast::FStringField| {
        let Some(string) = field.syntax().ancestors().find_map(ast::FString::cast) else { return false };
        let quotes = cx.text_of(string.start()).trim_start_matches(char::is_alphabetic);
        let end = field.format_spec().map_or(field.range().end(), |spec| spec.range().start());
        let code = cx.text_of(TextRange::new(field.range().start(), end));
        let has_comment =
            || field.syntax().descendants_with_tokens().any(|it| it.kind() == SyntaxKind::Comment);
        code.contains(quotes)
            || code.contains('\\')
            || quotes.len() == 1 && code.contains(['\n', '\r'])
            || code.contains('#') && has_comment()
    };
    tree.nodes().filter(is_new).map(|it| it.range()).collect()
}

fn odd_fields(tree: &Tree, _: &Context<By>) -> Vec<TextRange> {
    let outer = |field: &ast::FStringField| field.parent::<ast::FormatSpec>()?.parent::<ast::FStringField>();
    let is_new = |field: &ast::FStringField| {
        let after_conversion = field.conversion().and_then(|letter| letter.next_token());
        after_conversion.is_some_and(|it| it.kind().is_trivia())
            || outer(field).as_ref().and_then(outer).is_some()
    };
    tree.nodes().filter(is_new).map(|it| it.range()).collect()
}

fn type_syntax(tree: &Tree, _: &Context<By>) -> Vec<TextRange> {
    let aliases = tree.nodes::<ast::TypeAlias>().filter(|it| it.type_params().is_none()).map(|it| it.range());
    tree.nodes::<ast::TypeParams>().map(|it| it.range()).chain(aliases).collect()
}

fn type_defaults(tree: &Tree, _: &Context<By>) -> Vec<TextRange> {
    tree.nodes::<ast::TypeParam>().filter_map(|it| Some(it.default()?.range())).collect()
}

fn t_strings(tree: &Tree, _: &Context<By>) -> Vec<TextRange> {
    tree.nodes::<ast::FString>()
        .filter(|it| it.start().text().contains(['t', 'T']))
        .map(|it| it.range())
        .collect()
}

fn bare_exception_lists(tree: &Tree, _: &Context<By>) -> Vec<TextRange> {
    let is_bare = |it: &Expr| matches!(it, Expr::Tuple(list) if !list.is_parenthesized());
    tree.nodes::<ast::Except>().filter_map(|it| Some(it.exception().filter(is_bare)?.range())).collect()
}

/// The pass that lowers them runs in this phase, so they are still there either way.
fn lazy_imports(tree: &Tree, cx: &Context<By>) -> Vec<TextRange> {
    if cx.env().target() < Target::PY315 && !cx.env().skips("lazy-keyword") {
        return Vec::new();
    }
    let plain = tree.nodes::<ast::Import>().filter_map(|it| it.lazy());
    plain
        .chain(tree.nodes::<ast::ImportFrom>().filter_map(|it| it.lazy()))
        .map(|it| it.text_range())
        .collect()
}

fn unpacking_comprehensions(tree: &Tree, _: &Context<By>) -> Vec<TextRange> {
    let elements = tree.nodes::<ast::Comprehension>().filter_map(|it| it.element());
    elements
        .filter(|it| matches!(it, Expr::Starred(_) | Expr::DoubleStarred(_)))
        .map(|it| it.range())
        .collect()
}

fn positive_patterns(tree: &Tree, _: &Context<By>) -> Vec<TextRange> {
    let values = tree.nodes::<ast::ValuePattern>().filter_map(|it| it.value());
    let keys = tree.nodes::<ast::MappingEntry>().filter_map(|it| it.key());
    let is_positive =
        |it: &Expr| it.syntax().first_token().is_some_and(|sign| sign.kind() == SyntaxKind::Plus);
    values.chain(keys).filter(is_positive).map(|it| it.range()).collect()
}
