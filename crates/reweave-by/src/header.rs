//! The part of a file that stays first: its byte order mark, leading comments, docstring and
//! `from __future__` imports.

use reweave::{Preamble, TextSize};
use reweave_by_syntax::ast::{self, Stmt};
use reweave_by_syntax::{AstNode, Mode, SyntaxKind, SyntaxToken};

use crate::Tree;

/// Where the header of a `.by` or Python text ends, which is where new imports belong.
///
/// That is the start of a line, unless the header ends at a `;` or with the text.
///
/// ```
/// assert_eq!(reweave_by::header_end("#!/bin/py\n'doc'\n\nf()\n"), 16.into());
/// ```
pub fn header_end(text: &str) -> TextSize {
    Header::of(&reweave_by_syntax::parse(text, Mode::By).module()).end().offset
}

pub(crate) struct Header {
    module: ast::Module,
    docstring: Option<Stmt>,
    futures: Vec<ast::ImportFrom>,
}

/// A place for new statements.
pub(crate) struct Opening {
    pub(crate) offset: TextSize,
    starts_line: bool,
}

impl Header {
    pub(crate) fn of(module: &ast::Module) -> Self {
        let mut statements = module.statements().peekable();
        let docstring = statements.next_if(Stmt::is_string);
        let futures = statements.map_while(|statement| match statement {
            Stmt::ImportFrom(import) if import.is_from("__future__") => Some(import),
            _ => None,
        });
        Self { module: module.clone(), docstring, futures: futures.collect() }
    }

    pub(crate) fn imports_feature(&self, feature: &str) -> bool {
        self.futures.iter().flat_map(ast::ImportFrom::aliases).any(|alias| alias.path() == feature)
    }

    pub(crate) fn preamble(&self, tree: &Tree) -> Preamble {
        let end = self.end();
        Preamble::at(end.offset).with_lead(end.lead(tree))
    }

    pub(crate) fn after_docstring(&self) -> Opening {
        if let Some(docstring) = &self.docstring {
            return Opening::after(docstring.syntax().last_token());
        }
        let tokens = std::iter::successors(self.module.syntax().first_token(), SyntaxToken::next_token);
        let leading = tokens.take_while(|token| token.kind().is_trivia());
        Opening::after(leading.filter(|it| matches!(it.kind(), SyntaxKind::Comment | SyntaxKind::Bom)).last())
    }

    fn end(&self) -> Opening {
        match self.futures.last() {
            Some(import) => Opening::after(import.syntax().last_token()),
            None => self.after_docstring(),
        }
    }
}

impl Opening {
    /// The line break that must come before new statements here, if any.
    pub(crate) fn lead(&self, tree: &Tree) -> &'static str {
        if self.starts_line { "" } else { tree.newline() }
    }

    /// The start of the next line, or of the next statement if that comes first.
    fn after(token: Option<SyntaxToken>) -> Self {
        let Some(mut last) = token else { return Self { offset: 0.into(), starts_line: true } };
        let starts_line = |token: &SyntaxToken| matches!(token.kind(), SyntaxKind::Newline | SyntaxKind::Bom);
        while !starts_line(&last)
            && let Some(next) = last.next_token()
            && (next.kind().is_trivia() || next.kind() == SyntaxKind::Semicolon)
        {
            last = next;
        }
        Self { offset: last.text_range().end(), starts_line: starts_line(&last) }
    }
}
