//! Backports the `lazy` of PEP 810, and refuses it where Python 3.15 does.
//!
//! ```text
//! lazy import json            →   _by_lazy_module("json")
//! lazy from json import dump  →   from json import dump
//! ```

use reweave::{Context, Pass};
use reweave_by_syntax::{SyntaxKind, SyntaxToken, ast};

use super::polyfill;
use crate::layout::with_space;
use crate::{By, Reader, Target, Tree};

pub(super) struct LazyKeyword;

impl Pass<By> for LazyKeyword {
    fn name(&self) -> &str {
        "lazy-keyword"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let lacks_keyword = cx.env().target() < Target::PY315;
        for (keyword, import) in tree.nodes::<ast::Import>().filter_map(|it| Some((it.lazy()?, it))) {
            check_place(&keyword, cx);
            if lacks_keyword {
                cx.delete(with_space(&keyword));
                if cx.env().reader() == Reader::Interpreter {
                    polyfill::defer(&import, tree, cx);
                }
            }
        }
        for (keyword, import) in tree.nodes::<ast::ImportFrom>().filter_map(|it| Some((it.lazy()?, it))) {
            if import.star().is_some() {
                cx.error(&keyword, "`import *` cannot be lazy");
            } else if import.is_from("__future__") {
                cx.error(&keyword, "an import from `__future__` cannot be lazy");
            } else {
                check_place(&keyword, cx);
            }
            if lacks_keyword {
                cx.delete(with_space(&keyword));
            }
        }
    }
}

fn check_place(keyword: &SyntaxToken, cx: &mut Context<By>) {
    let forbidden = keyword.parent_ancestors().find_map(|around| match around.kind() {
        SyntaxKind::FunctionDef => Some("a function"),
        SyntaxKind::ClassDef => Some("a class"),
        SyntaxKind::Try => Some("a `try` statement"),
        _ => None,
    });
    if let Some(place) = forbidden {
        cx.error(keyword, format!("an import in {place} cannot be lazy"));
    }
}
