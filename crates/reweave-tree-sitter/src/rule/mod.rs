//! A pass that is only a pattern and its replacement.

mod ast_grep;
mod pattern;
mod replacement;
mod shape;
mod tokens;
mod variables;

use std::fmt;

use reweave::{Context, Diagnostic, Need, Pass};
use tree_sitter::Language;

use self::pattern::Pattern;
use self::replacement::Replacement;
use crate::grammar::Dialect;
use crate::{Grammar, Match, Node, Tree};

/// A [`Pass`] that rewrites each match of a pattern. Make one with [`Grammar::rule`].
///
/// The pattern is one piece of code, with variables in it:
///
/// | variable | matches |
/// | --- | --- |
/// | `$NAME` | one node, such as an expression or a statement |
/// | `$$$NAME` | any number of nodes side by side, such as arguments |
/// | `$_`, `$$$` | the same, without a name |
///
/// Names are in capitals, and `$$` is a plain `$`. A name that comes twice must match the same tokens
/// twice. All other tokens must be as in the pattern, apart from comments and a last comma or semicolon. A
/// semicolon that the pattern lacks stays in the text. A list may be empty, and then takes a comma beside it along.
///
/// A pattern that ends in `)` or `:` may also be the head of a statement, such as `while ($C)`. Only the
/// head is then rewritten.
///
/// In the replacement each variable is a quote. Its text keeps its exact origin, and matches inside it and
/// the edits of other passes are applied in the same phase. The other text is derived from the match. The
/// lines of a replacement are indented like the line of the match.
///
/// ```
/// use reweave::{Need, Phase, Pipeline, Source};
/// use reweave_tree_sitter::Grammar;
///
/// let c = Grammar::new(tree_sitter_c::LANGUAGE);
/// let print = c
///     .rule("print", "print($TEXT)", "puts($TEXT)")?
///     .when(|_call, found| found.get("TEXT").is_some_and(|text| text.kind() == "string_literal"))
///     .needs(Need::new("stdio.h", "#include <stdio.h>\n"));
/// let pipeline = Pipeline::new().phase(Phase::new("lower", c).pass(print));
///
/// let output = pipeline.run(Source::new("a.c", r#"void f() { print("a"); print(1); }"#))?;
/// assert_eq!(output.text(), "#include <stdio.h>\nvoid f() { puts(\"a\"); print(1); }");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Rule {
    name: String,
    language: Language,
    pattern: Pattern,
    replacement: Replacement,
    conditions: Vec<Box<Condition>>,
    needs: Vec<Need>,
}

type Condition = dyn Fn(Node<'_>, &Match<'_>) -> bool + Send + Sync;

impl Rule {
    pub(crate) fn new(
        dialect: &Dialect,
        name: &str,
        pattern: &str,
        replacement: &str,
    ) -> Result<Self, String> {
        let pattern = Pattern::new(dialect, pattern)?;
        let replacement = Replacement::new(replacement, pattern.variables())?;
        let (name, language) = (name.to_owned(), dialect.language.clone());
        Ok(Self { name, language, pattern, replacement, conditions: Vec::new(), needs: Vec::new() })
    }

    /// Rewrites only the matches that `condition` accepts. It gets the node that matched, and its variables.
    #[must_use]
    pub fn when(mut self, condition: impl Fn(Node<'_>, &Match<'_>) -> bool + Send + Sync + 'static) -> Self {
        self.conditions.push(Box::new(condition));
        self
    }

    /// Writes `need` in the preamble, once, if a rewritten match reaches the output.
    #[must_use]
    pub fn needs(mut self, need: Need) -> Self {
        self.needs.push(need);
        self
    }
}

impl<E: ?Sized + 'static> Pass<Grammar<E>> for Rule {
    fn name(&self) -> &str {
        &self.name
    }

    fn run(&self, tree: &Tree, cx: &mut Context<'_, Grammar<E>>) {
        if self.language != tree.0.language {
            return cx
                .report(Diagnostic::error(format!("rule `{}` was made for another grammar", self.name)));
        }
        self.pattern.for_each_match(tree, |node, spelled, found| {
            if self.conditions.iter().all(|condition| condition(node, found)) {
                let mut template = self.replacement.fill(node, found);
                template.push(&self.needs);
                if spelled == node.range() {
                    cx.replace(node, template)
                } else {
                    cx.replace(spelled, template)
                };
                // The rule drops these on purpose, so the edits inside them are not lost edits.
                self.replacement.unused(found).for_each(|dropped| _ = cx.delete(dropped));
            }
        });
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rule").field("name", &self.name).finish_non_exhaustive()
    }
}
