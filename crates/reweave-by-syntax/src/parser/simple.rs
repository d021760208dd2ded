//! Simple statements.

use super::Parser;
use super::target::Target;
use crate::SyntaxKind::{self, *};

impl Parser<'_> {
    /// The simple statements of one line, without its end.
    pub(super) fn simple_statements(&mut self) {
        loop {
            let first = self.at;
            let kind = self.simple_statement();
            self.finish(kind, first);
            if !self.eat(Semicolon) || self.at_line_end() {
                return;
            }
        }
    }

    pub(super) fn end_line(&mut self) {
        if !self.eat_layout(EndOfLine) {
            self.expected("the end of the line");
            self.skip_until(|_| false);
            self.eat_layout(EndOfLine);
        }
    }

    fn simple_statement(&mut self) -> SyntaxKind {
        match (self.current, self.nth(1)) {
            (Ident, next @ (Ident | ImportKw | FromKw)) => match (self.soft_keyword(0), next) {
                (Some(TypeKw), Ident) => self.type_alias(),
                (Some(keyword @ (LetKw | NewtypeKw)), Ident) => self.keyword_assignment(keyword),
                (Some(LazyKw), ImportKw | FromKw) => {
                    self.bump_as(LazyKw);
                    self.simple_statement()
                }
                _ => self.expression_statement(),
            },
            (ClassKw, Ident) if self.nth(2) == Eq => self.keyword_assignment(ClassKw),
            (ImportKw, _) => self.import(),
            (FromKw, _) => self.import_from(),
            (PassKw, _) => self.keyword_statement(Pass, |_| {}),
            (BreakKw, _) => self.keyword_statement(Break, |_| {}),
            (ContinueKw, _) => self.keyword_statement(Continue, |_| {}),
            (ReturnKw, _) => self.keyword_statement(Return, Self::returned),
            (RaiseKw, _) => self.keyword_statement(Raise, Self::raised),
            (AssertKw, _) => self.keyword_statement(Assert, |p| p.expression_and_maybe(Comma)),
            (DelKw, _) => self.keyword_statement(Delete, Self::deleted),
            (GlobalKw, _) => self.keyword_statement(Global, Self::declared_names),
            (NonlocalKw, _) => self.keyword_statement(Nonlocal, Self::declared_names),
            _ if self.at_expression() || self.current == YieldKw => self.expression_statement(),
            _ => {
                self.expected("a statement");
                Error
            }
        }
    }

    fn keyword_statement(&mut self, kind: SyntaxKind, rest: impl FnOnce(&mut Self)) -> SyntaxKind {
        self.bump();
        rest(self);
        kind
    }

    fn returned(&mut self) {
        if self.at_expression() {
            self.bare_tuple(Self::star_expression);
        }
    }

    fn raised(&mut self) {
        if self.at_expression() {
            self.expression_and_maybe(FromKw);
        }
    }

    fn expression_and_maybe(&mut self, separator: SyntaxKind) {
        self.expression();
        if self.eat(separator) {
            self.expression();
        }
    }

    fn deleted(&mut self) {
        loop {
            let first = self.at;
            self.star_expression();
            self.check_target(first, Target::Delete);
            if !self.eat(Comma) || !self.at_expression() {
                return;
            }
        }
    }

    fn declared_names(&mut self) {
        while self.expect(Ident) && self.eat(Comma) {}
    }

    fn expression_statement(&mut self) -> SyntaxKind {
        let mut first = self.at;
        self.value();
        match self.current {
            Eq => {
                while self.current == Eq {
                    self.check_target(first, Target::Assign);
                    self.bump();
                    first = self.at;
                    self.value();
                }
                Assign
            }
            Colon => {
                self.check_target(first, Target::Single);
                self.bump();
                self.expression();
                if self.eat(Eq) {
                    self.value();
                }
                AnnAssign
            }
            operator if operator.is_augmented_assignment() => {
                self.check_target(first, Target::Single);
                self.bump();
                self.value();
                AugAssign
            }
            _ => {
                if self.at == first + 1 && self.at_expression() && self.token_text(first) == "print" {
                    self.error_since(first, "`print` is a function: its arguments need parentheses");
                }
                ExprStmt
            }
        }
    }

    fn type_alias(&mut self) -> SyntaxKind {
        self.bump_as(TypeKw);
        self.leaf(Name);
        self.type_parameters();
        if self.expect(Eq) {
            self.expression();
        }
        TypeAlias
    }

    fn import(&mut self) -> SyntaxKind {
        self.bump();
        loop {
            let first = self.at;
            self.dotted_name();
            self.rest_of_alias(first);
            if !self.eat(Comma) {
                return Import;
            }
        }
    }

    fn import_from(&mut self) -> SyntaxKind {
        self.bump();
        let path = self.at;
        while self.eat(Dot) || self.eat(Ellipsis) {}
        if self.at == path || self.current != ImportKw {
            self.dotted_name();
        }
        self.finish(ModulePath, path);
        if !self.expect(ImportKw) || self.eat(Star) {
            return ImportFrom;
        }
        if self.eat(LParen) {
            if self.current == RParen {
                self.expected("a name");
            }
            self.list(RParen, Self::imported_name);
        } else {
            self.imported_name();
            while self.eat(Comma) {
                self.imported_name();
            }
        }
        ImportFrom
    }

    fn dotted_name(&mut self) {
        while self.expect(Ident) && self.eat(Dot) {}
    }

    fn imported_name(&mut self) {
        let first = self.at;
        self.expect(Ident);
        self.rest_of_alias(first);
    }

    fn rest_of_alias(&mut self, first: u32) {
        if self.eat(AsKw) {
            self.expect(Ident);
        }
        self.finish(Alias, first);
    }
}
