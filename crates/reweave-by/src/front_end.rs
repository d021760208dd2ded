//! The two front ends, and the tree that they share.

use std::cell::OnceCell;

use reweave::{FrontEnd, Preamble, SyntaxError, TextRange};
use reweave_by_syntax::names::{Names, normalize};
use reweave_by_syntax::{AstNode, Mode, Parse, PyLanguage, SyntaxToken, ast};
use rustc_hash::FxHashSet;

use crate::Options;
use crate::comments::{Evaluation, Remarks};
use crate::header::Header;

/// Parses `.by`: Python and the new forms.
#[derive(Clone, Copy, Debug, Default)]
pub struct By;

/// Parses Python 3.15. A `.by` form is an error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Python;

macro_rules! front_ends {
    ($($language:ident),+) => {$(
        impl FrontEnd for $language {
            type Tree = Tree;
            type Env = Options;

            fn parse(&self, text: &str, options: &Options, errors: &mut Vec<SyntaxError>) -> Tree {
                let parse = reweave_by_syntax::parse_within(text, Mode::$language, options.max_tokens());
                errors.extend(parse.errors().iter().map(convert));
                Tree::new(text, parse)
            }

            fn check(&self, text: &str, _: &Options, errors: &mut Vec<SyntaxError>) {
                errors.extend(reweave_by_syntax::check(text, Mode::$language).iter().map(convert));
            }

            fn preamble(&self, _: &str, tree: &Tree) -> Preamble {
                Header::of(&tree.module()).preamble(tree)
            }
        }
    )+};
}

front_ends!(By, Python);

fn convert(error: &reweave_by_syntax::SyntaxError) -> SyntaxError {
    match error.is_too_large() {
        true => SyntaxError::too_large(error.message()),
        false => SyntaxError::new(error.range(), error.message()),
    }
}

fn first_line_ending(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// What a pass on [`By`] or [`Python`] reads.
#[derive(Debug)]
pub struct Tree {
    parse: Parse,
    newline: &'static str,
    evaluations: Remarks<Evaluation>,
    names: OnceCell<Names>,
    identifiers: OnceCell<FxHashSet<Box<str>>>,
}

impl Tree {
    fn new(text: &str, parse: Parse) -> Self {
        let (newline, evaluations) = (first_line_ending(text), Evaluation::asked_for(text, &parse));
        Self { parse, newline, evaluations, names: OnceCell::new(), identifiers: OnceCell::new() }
    }

    /// Every node of one type, in source order, outer before inner. It costs by the nodes found.
    pub fn nodes<N: AstNode<Language = PyLanguage>>(&self) -> impl Iterator<Item = N> + use<N> {
        self.parse.nodes()
    }

    /// The root.
    pub fn module(&self) -> ast::Module {
        self.parse.module()
    }

    /// What each name refers to. It is worked out on first use, once for all passes of a phase.
    pub fn names(&self) -> &Names {
        self.names.get_or_init(|| Names::new(&self.parse))
    }

    /// The parser's own result.
    pub(crate) fn parse(&self) -> &Parse {
        &self.parse
    }

    /// The line ending for new lines: the file's first.
    pub fn newline(&self) -> &'static str {
        self.newline
    }

    /// Whether any name, attribute or keyword argument is this one to Python.
    pub(crate) fn has_identifier(&self, name: &str) -> bool {
        let identifiers = self.identifiers.get_or_init(|| {
            let distinct: FxHashSet<_> = self.parse.identifiers().collect();
            distinct.into_iter().map(|spelling| normalize(spelling).into()).collect()
        });
        identifiers.contains(&*normalize(name))
    }

    /// What a comment on the line of a default says about it.
    pub(crate) fn evaluation_of(&self, default: &ast::Expr) -> Option<Evaluation> {
        self.evaluations.about(default.range()).map(|remark| remark.meaning)
    }

    /// The token that has exactly this range of the text.
    pub(crate) fn token_at(&self, range: TextRange) -> Option<SyntaxToken> {
        self.parse.syntax().covering_element(range).into_token().filter(|token| token.text_range() == range)
    }
}
