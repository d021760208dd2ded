//! The macros that the program defines. `dc` does not expand them, but they may hide a jump or a name.

use std::collections::{HashMap, HashSet};

use reweave::Context;
use reweave_tree_sitter::{Grammar, Tree};

use crate::directives::directives;

/// The words in the definitions of each macro, without its parameters.
pub(super) struct Macros<'tree>(HashMap<&'tree str, Vec<&'tree str>>);

impl<'tree> Macros<'tree> {
    pub(super) fn new(tree: &'tree Tree, cx: &mut Context<Grammar>) -> Self {
        let mut macros: HashMap<_, Vec<_>> = HashMap::new();
        for definition in directives(tree).filter(|directive| directive.name == "define") {
            let Some(name) = definition.words().next() else { continue };
            let list =
                definition.rest.strip_prefix(name).and_then(|it| it.strip_prefix('(')?.split_once(')'));
            let is_parameter =
                |word| list.is_some_and(|(list, _)| list.split(',').any(|it| it.trim() == word));
            for word in definition.words().skip(1).filter(|&word| !is_parameter(word)) {
                if matches!(word, "defer" | "unless" | "fail_with") {
                    let at = cx.range_of(word);
                    cx.error(
                        at,
                        format!("`{word}` cannot stand in a macro, since `dc` does not expand macros"),
                    );
                }
                macros.entry(name).or_default().push(word);
            }
        }
        Self(macros)
    }

    /// `word`, and all words that it may expand to.
    pub(super) fn expand(&self, word: &'tree str) -> Vec<&'tree str> {
        let (mut words, mut seen, mut next) = (vec![word], HashSet::new(), 0);
        while let Some(&word) = words.get(next) {
            words.extend(self.0.get(word).into_iter().flatten().filter(|&&inner| seen.insert(inner)));
            next += 1;
        }
        words
    }

    /// The keyword of a jump that may leave the expansion of `word`.
    pub(super) fn jump_in(&self, word: &'tree str) -> Option<&'static str> {
        let words = self.expand(word);
        let has = |keywords: &[&str]| keywords.iter().any(|keyword| words.contains(keyword));
        let has_loop = has(&["for", "while"]);
        let jumps = [
            ("goto", false),
            ("return", false),
            ("continue", has_loop),
            ("break", has_loop || has(&["switch"])),
        ];
        jumps.into_iter().find(|&(jump, stays_inside)| has(&[jump]) && !stays_inside).map(|(jump, _)| jump)
    }
}
