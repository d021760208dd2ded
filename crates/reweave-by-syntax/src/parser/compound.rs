//! Blocks, and the statements that have them.

use super::Parser;
use super::target::Target;
use crate::SyntaxKind::{self, *};

impl Parser<'_> {
    /// Parses items up to the end of the block or the file. A stray indented run joins them.
    pub(super) fn statements(&mut self, mut item: impl FnMut(&mut Self)) {
        let mut stray_indents = 0u32;
        loop {
            match self.current {
                Eof => return,
                Dedent if stray_indents == 0 => return,
                Dedent => {
                    stray_indents -= 1;
                    self.eat_layout(Dedent);
                }
                Indent => {
                    self.unexpected_indent();
                    stray_indents += 1;
                    self.eat_layout(Indent);
                }
                _ => item(self),
            }
        }
    }

    /// After a line with an error, an indent is most likely that line's block, and no fault of its own.
    fn unexpected_indent(&mut self) {
        let before = &self.tokens[..self.at.saturating_sub(1) as usize];
        let line_start = before.iter().rposition(|token| token.kind == EndOfLine).map_or(0, |at| at + 1);
        if self.faults.last().is_none_or(|&(at, _)| (at as usize) < line_start) {
            self.error_at(self.at + 1, self.at + 2, "unexpected indent");
        }
    }

    pub(super) fn statement(&mut self) {
        let first = self.at;
        let kind = match (self.current, self.nth(1)) {
            (IfKw, _) => self.if_statement(),
            (WhileKw, _) => self.while_statement(),
            (ForKw, _) | (AsyncKw, ForKw) => self.for_statement(),
            (WithKw, _) | (AsyncKw, WithKw) => self.with_statement(),
            (TryKw, _) => self.try_statement(),
            (At, _) => return self.declaration(),
            _ if self.count_modifiers().is_some() => return self.declaration(),
            (Ident, _) if self.at_match() => self.match_statement(),
            _ => {
                self.explain_modifiers();
                self.simple_statements();
                return self.end_line();
            }
        };
        self.finish(kind, first);
    }

    /// The colon that ends a header, and the block.
    pub(super) fn body(&mut self) {
        self.colon();
        if self.current == EndOfLine {
            let first = self.at + 2;
            if self.indented(Self::statement) {
                self.finish(Block, first);
            }
        } else {
            let first = self.at;
            self.simple_statements();
            self.finish(Block, first);
            self.end_line();
        }
    }

    fn colon(&mut self) {
        if !self.expect(Colon) {
            self.skip_until(|kind| kind == Colon);
            self.eat(Colon);
        }
    }

    /// From the end of a header's line. Says whether there was a block.
    fn indented(&mut self, item: fn(&mut Self)) -> bool {
        let line_end = self.at;
        self.end_line();
        if !self.eat_layout(Indent) {
            self.error_at(line_end, line_end + 1, "expected an indented block after this line");
            return false;
        }
        self.enter();
        self.statements(item);
        self.leave();
        self.eat_layout(Dedent);
        true
    }

    /// A keyword, a header and a block, if the keyword is next.
    fn clause(&mut self, keyword: SyntaxKind, kind: SyntaxKind, header: impl FnOnce(&mut Self)) -> bool {
        let first = self.at;
        let found = self.eat(keyword);
        if found {
            header(self);
            self.body();
            self.finish(kind, first);
        }
        found
    }

    fn else_clause(&mut self) {
        self.clause(ElseKw, Else, |_| {});
    }

    fn condition(&mut self) {
        self.named_expression();
        if self.current == Eq {
            self.error("a condition cannot assign; did you mean `==` or `:=`?");
        }
    }

    fn if_statement(&mut self) -> SyntaxKind {
        self.clause(IfKw, Branch, Self::condition);
        while self.clause(ElifKw, Branch, Self::condition) {}
        self.else_clause();
        If
    }

    fn while_statement(&mut self) -> SyntaxKind {
        self.bump();
        self.condition();
        self.body();
        self.else_clause();
        While
    }

    fn for_statement(&mut self) -> SyntaxKind {
        self.for_targets();
        self.bare_tuple(Self::star_expression);
        self.body();
        self.else_clause();
        For
    }

    fn try_statement(&mut self) -> SyntaxKind {
        let keyword = self.at;
        self.bump();
        self.body();
        let mut starred = None;
        while self.clause(ExceptKw, Except, |p| p.except_header(&mut starred)) {}
        if starred.is_some() {
            self.else_clause();
        }
        if !self.clause(FinallyKw, Finally, |_| {}) && starred.is_none() {
            self.error_at(keyword, keyword + 1, "this `try` has no `except` or `finally` block");
        }
        Try
    }

    fn except_header(&mut self, starred: &mut Option<bool>) {
        let keyword = self.at - 1;
        let star = self.eat(Star);
        if *starred.get_or_insert(star) != star {
            self.error_since(keyword, "one `try` cannot have both `except` and `except*`");
        }
        if self.current == Colon && !star {
            return;
        }
        let first = self.at;
        self.expression();
        if self.current == Comma {
            while self.eat(Comma) && self.at_expression() {
                self.expression();
            }
            self.finish(Tuple, first);
            if self.current == AsKw {
                self.error_since(first, "several exception types need parentheses before `as`");
            }
        }
        if self.eat(AsKw) {
            self.expect(Ident);
        }
    }

    fn with_statement(&mut self) -> SyntaxKind {
        self.eat(AsyncKw);
        self.bump();
        if !self.parenthesized_with_items() {
            self.with_item();
            while self.eat(Comma) {
                self.with_item();
            }
        }
        self.body();
        With
    }

    /// Tries to read a `(` as the statement's own, and takes everything back if it starts an expression.
    fn parenthesized_with_items(&mut self) -> bool {
        if self.current != LParen || self.nth(1) == RParen {
            return false;
        }
        let (at, nodes, faults, fault_count) =
            (self.at, self.nodes.len(), self.faults.len(), self.fault_count);
        self.bump();
        let mut has_target = false;
        self.list(RParen, |p| has_target |= p.with_item());
        if has_target || self.current == Colon && self.fault_count == fault_count {
            return true;
        }
        self.move_to(at);
        self.end = at;
        self.nodes.truncate(nodes);
        self.faults.truncate(faults);
        self.fault_count = fault_count;
        false
    }

    /// Says whether the item has a target.
    fn with_item(&mut self) -> bool {
        let first = self.at;
        self.expression();
        let has_target = self.eat(AsKw);
        if has_target {
            let target = self.at;
            self.star_target();
            self.check_target(target, Target::Assign);
        }
        self.finish(WithItem, first);
        has_target
    }

    /// No simple statement ends in a colon or starts with two names.
    fn at_match(&self) -> bool {
        if self.token_text(self.at) != "match" || self.nth(1) == Colon {
            return false;
        }
        let line = self.tokens[self.at as usize..].iter().take_while(|token| !token.kind.is_layout());
        self.nth(1) == Ident || line.last().is_some_and(|token| token.kind == Colon)
    }

    fn match_statement(&mut self) -> SyntaxKind {
        self.bump_as(MatchKw);
        let first = self.at;
        self.bare_tuple(Self::star_named_expression);
        if self.kind_since(first) == Some(Starred) {
            self.error_since(first, "a starred subject needs a comma after it");
        }
        self.colon();
        self.indented(Self::case);
        Match
    }

    fn case(&mut self) {
        if self.soft_keyword(0) != Some(CaseKw) {
            self.expected("`case`");
            return self.statement();
        }
        let first = self.at;
        self.bump_as(CaseKw);
        self.case_pattern();
        if self.eat(IfKw) {
            self.condition();
        }
        self.body();
        self.finish(Case, first);
    }
}
