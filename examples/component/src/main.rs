//! A component's `<template>` and `<script>` become a JavaScript module, and its `<style>` becomes a style
//! sheet whose rules reach only into that template.
//!
//! ```console
//! $ cargo run -p example-component -- build examples/component -o dist
//! ```

use std::process::ExitCode;

use reweave::{Context, Digest, Phase, Pipeline, Template, literal, quote, template};
use reweave_tools::{Cli, Language};
use reweave_tree_sitter::{Grammar, Node, Tree};

// ANCHOR: main
fn main() -> ExitCode {
    let (html, css) = (Grammar::new(tree_sitter_html::LANGUAGE), Grammar::new(tree_sitter_css::LANGUAGE));
    let styles = Pipeline::new().phase(Phase::new("styles", css.tolerant()).pass_fn("scope", scope));
    let pipeline =
        Pipeline::new().phase(Phase::new("split", html).pass_fn("split", split)).output("css", styles);
    Cli::new("ui", Language::new("ui", "js", pipeline)).main()
}
// ANCHOR_END: main

fn split(tree: &Tree, cx: &mut Context<Grammar>) {
    let (mut markup, mut script, mut style) = (Template::new(), Template::new(), Template::new());
    for block in tree.root().named_children() {
        let Some((open, close)) = tags(block) else {
            cx.error(block, "expected `<template>`, `<script>` or `<style>`, with its end tag");
            continue;
        };
        let contents = open.range().end()..close.range().start();
        match open.named_children().next().map_or("", |name| name.text()) {
            "template" => markup.push(quote(contents).escaped(IN_BACKTICKS)),
            "script" => script.push(contents),
            "style" => style.push(contents),
            other => return cx.error(open, format!("a component has no `<{other}>` block")),
        };
    }
    // ANCHOR: split
    let (whole, class) = (cx.range_of(cx.text()), class_name(cx));
    let (open, close) = (format!("const html = `<div class=\"{class}\">"), "</div>`;\n");
    cx.replace(whole, template![literal(open).synthetic(), markup, literal(close).synthetic(), script]);
    if !style.is_empty() {
        cx.output("css").replace(whole, style);
    }
    // ANCHOR_END: split
}

const IN_BACKTICKS: &[(char, &str)] = &[('`', "\\`"), ('$', "\\$"), ('\\', "\\\\")];

fn tags(element: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let find = |kind| element.children().find(|child| child.kind() == kind);
    find("start_tag").zip(find("end_tag"))
}

// ANCHOR: scope
/// Lowers the selector `.title` to `.ui-1f2e3d4c .title`. A nested rule is scoped by the one around it.
fn scope(tree: &Tree, cx: &mut Context<Grammar>) {
    let prefix = format!(".{} ", class_name(cx));
    let outside_rules = tree.root().walk(|node| node.kind() != "rule_set");
    for rule in outside_rules.filter(|node| node.kind() == "rule_set") {
        for selector in rule.named_children().take(1).flat_map(|selectors| selectors.named_children()) {
            cx.insert_before(selector, &prefix);
        }
    }
}
// ANCHOR_END: scope

/// The same in both outputs, and in no other component.
fn class_name(cx: &Context<Grammar>) -> String {
    let digest = Digest::of(cx.original_text()).to_string();
    format!("ui-{}", &digest[digest.len() - 8..])
}
