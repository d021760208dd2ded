//! All that reweave needs to know about oxc.

use std::ops::Range;

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast::ast::Program;
use oxc_ast_visit::Visit;
use oxc_parser::Parser;
use oxc_span::{SourceType, Span};
use reweave::{FrontEnd, Preamble, SyntaxError, TextRange};

// ANCHOR: ranged
#[derive(PartialEq)]
pub(crate) enum Oxc {
    TypeScript,
    JavaScript,
}

impl reweave::Ranged<Oxc> for Span {
    fn byte_range(&self) -> Range<u32> {
        self.start..self.end
    }
}
// ANCHOR_END: ranged

// ANCHOR: front_end
self_cell::self_cell! {
    /// oxc's tree borrows from an arena, so the two travel together.
    pub(crate) struct Tree {
        owner: Allocator,
        #[covariant]
        dependent: Program,
    }
}

impl FrontEnd for Oxc {
    type Tree = Tree;
    type Env = ();

    fn parse(&self, text: &str, _: &(), errors: &mut Vec<SyntaxError>) -> Tree {
        let language = if *self == Self::TypeScript { SourceType::ts() } else { SourceType::mjs() };
        Tree::new(Allocator::default(), |arena| {
            let parsed = Parser::new(arena, arena.alloc_str(text), language).parse();
            errors.extend(parsed.diagnostics.errors().map(|error| {
                let at = error.labels.first().map_or(Span::default(), |label| label.span());
                SyntaxError::new(TextRange::new(at.start.into(), at.end.into()), &*error.message)
            }));
            parsed.program
        })
    }

    /// After `#!` and after directives such as `"use strict"`.
    fn preamble(&self, text: &str, tree: &Tree) -> Preamble {
        let program = tree.borrow_dependent();
        let last = program
            .directives
            .last()
            .map(|last| last.span)
            .or(program.hashbang.as_ref().map(|line| line.span));
        last.map_or(Preamble::start_of(text), |last| Preamble::at(last.end.into()).with_lead("\n"))
    }
}
// ANCHOR_END: front_end

impl Tree {
    pub(crate) fn each_node<'a>(&'a self, visit: impl FnMut(AstKind<'a>)) {
        struct Walk<F>(F);

        impl<'a, F: FnMut(AstKind<'a>)> Visit<'a> for Walk<F> {
            fn enter_node(&mut self, node: AstKind<'a>) {
                (self.0)(node);
            }
        }

        Walk(visit).visit_program(self.borrow_dependent());
    }
}
