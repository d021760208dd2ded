//! The two front ends, and the tree that they share.

use std::cell::OnceCell;

use reweave::{FrontEnd, SyntaxError};
use reweave_by_syntax::names::Names;
use reweave_by_syntax::{AstNode, Mode, Parse, PyLanguage, ast};

use crate::Options;

/// Parses `.by`: Python and the new forms.
#[derive(Clone, Copy, Debug, Default)]
pub struct By;

/// Parses Python 3.14 and `lazy import`. A `.by` form is an error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Python;

macro_rules! front_ends {
    ($($language:ident),+) => {$(
        impl FrontEnd for $language {
            type Tree = Tree;
            type Env = Options;

            fn parse(&self, text: &str, _: &Options, errors: &mut Vec<SyntaxError>) -> Tree {
                let parse = reweave_by_syntax::parse(text, Mode::$language);
                errors.extend(parse.errors().iter().map(convert));
                Tree { parse, names: OnceCell::new() }
            }

            fn check(&self, text: &str, _: &Options, errors: &mut Vec<SyntaxError>) {
                errors.extend(reweave_by_syntax::check(text, Mode::$language).iter().map(convert));
            }
        }
    )+};
}

front_ends!(By, Python);

fn convert(error: &reweave_by_syntax::SyntaxError) -> SyntaxError {
    SyntaxError::new(error.range(), error.message())
}

/// What a pass on [`By`] or [`Python`] reads.
#[derive(Debug)]
pub struct Tree {
    parse: Parse,
    names: OnceCell<Names>,
}

impl Tree {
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
    pub fn parse(&self) -> &Parse {
        &self.parse
    }
}
