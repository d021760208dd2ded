//! What `dc` reads of the preprocessor's directives.

use reweave::{Includer, Preamble};
use reweave_tree_sitter::{Grammar, Node, Tree};

/// Puts the file in place of each `#include "x.dh"`. Other headers are left to the C compiler.
pub(crate) fn include(tree: &Tree, cx: &mut Includer<Grammar>) {
    for directive in tree.nodes("preproc_include") {
        let path = directive.field("path").and_then(|path| path.text().strip_prefix('"')?.strip_suffix('"'));
        if let Some(path) = path.filter(|path| path.ends_with(".dh")) {
            cx.include(directive, path);
        }
    }
}

/// A macro such as `_GNU_SOURCE` must be defined before the first header that a pass adds.
pub(crate) fn after_feature_macros(tree: &Tree) -> Preamble {
    let is_definition = |node: &Node| node.kind() == "preproc_def" && node.text().ends_with('\n');
    let leading = tree.root().children().filter(|node| !node.is_extra()).take_while(is_definition);
    leading.last().map_or(Preamble::start_of(tree.text()), |last| Preamble::at(last.range().end()))
}
