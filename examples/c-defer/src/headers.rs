//! Flattens `#include "x.dh"`. Other headers are left to the C compiler.

use std::collections::HashMap;

use reweave::{Context, Includer, Preamble, TextRange};
use reweave_tree_sitter::{Grammar, Node, Tree};

use crate::directives::{Directive, directives, tokens};

pub(crate) fn include(tree: &Tree, cx: &mut Includer<Grammar>) {
    let directives = Vec::from_iter(directives(tree));
    let is_guarded = has_guard(tree, &directives);
    if is_guarded || directives.iter().any(is_pragma_once) {
        cx.only_once();
    }
    let mut depth = -i32::from(is_guarded);
    for directive in &directives {
        depth += depth_change(directive);
        let quoted = directive.rest.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let Some((path, comment)) = quoted.filter(|it| directive.name == "include" && it.0.ends_with(".dh"))
        else {
            continue;
        };
        let mut site = cx.range_of(directive.line);
        if !comment.is_empty() {
            site = TextRange::new(site.start(), cx.range_of(comment).start());
        }
        if depth > 0 { cx.include_conditionally(site, path) } else { cx.include(site, path) }
    }
}

/// `#pragma once` means nothing in one flat file. A header that is there twice, since the compiler may skip its first
/// copy, gets a guard instead.
pub(crate) fn pragma_once(tree: &Tree, cx: &mut Context<Grammar>) {
    let mut copies: HashMap<String, Vec<Node>> = HashMap::new();
    let pragmas = Vec::from_iter(directives(tree).filter(is_pragma_once));
    for pragma in &pragmas {
        let once = cx.range_of(&pragma.rest[.."once".len()]);
        cx.delete(pragma.token.range().cover(once));
        copies.entry(cx.file_name(once).to_owned()).or_default().push(pragma.token);
    }
    let tokens = Vec::from_iter(tokens(tree));
    for pragma in &pragmas {
        let copies = copies.remove(cx.file_name(pragma.token)).filter(|copies| copies.len() > 1);
        let Some(copies) = copies else { continue };
        let guard = cx.fresh_name("DC_ONCE");
        for pragma in copies {
            // All text of this copy came through the same directives.
            let (sites, at) = (cx.sites(pragma), pragma.range().start());
            let is_in_copy = |token: &Node| cx.sites(token).starts_with(&sites);
            let first = tokens.partition_point(|it| it.range().start() < at && !is_in_copy(it));
            let end = tokens.partition_point(|it| it.range().start() < at || is_in_copy(it));
            let whole = tokens[first].range().cover(tokens[end - 1].range());
            cx.wrap(whole, format!("#ifndef {guard}\n#define {guard}\n"), "\n#endif");
        }
    }
}

/// A macro such as `_GNU_SOURCE` must be defined before the first header that a pass adds.
pub(crate) fn after_feature_macros(tree: &Tree) -> Preamble {
    let is_definition = |node: &Node| node.kind() == "preproc_def" && node.text().ends_with('\n');
    let leading = tree.root().children().filter(|node| !node.is_extra()).take_while(is_definition);
    let last = leading.filter(|it| it.field("name").is_some_and(|name| name.text().starts_with('_'))).last();
    last.map_or(Preamble::start_of(tree.text()), |last| Preamble::at(last.range().end()))
}

fn is_pragma_once(directive: &Directive) -> bool {
    directive.name == "pragma" && directive.rest.starts_with("once") && directive.words().eq(["once"])
}

/// Whether all code of the file stands between `#ifndef X`, `#define X` and their `#endif`.
fn has_guard(tree: &Tree, directives: &[Directive]) -> bool {
    let [test, define, inner @ .., end] = directives else { return false };
    let mut code = tokens(tree).filter(|token| token.kind() != "comment");
    let is_negated = test.name == "ifndef" || (test.name == "if" && test.rest.starts_with("!defined"));
    let mut depth = 0;
    let stays_inside = |directive: &Directive| {
        depth += depth_change(directive);
        depth > 0 || (depth == 0 && !directive.name.starts_with("el"))
    };
    is_negated
        && (define.name, end.name) == ("define", "endif")
        && test.words().filter(|&word| word != "defined").eq(define.words().take(1))
        && (code.next(), code.last()) == (Some(test.token), Some(end.token))
        && inner.iter().all(stays_inside)
}

fn depth_change(directive: &Directive) -> i32 {
    i32::from(directive.name.starts_with("if")) - i32::from(directive.name == "endif")
}
