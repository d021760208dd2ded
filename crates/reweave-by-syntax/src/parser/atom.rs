//! Names, literals, displays and comprehensions.

use super::Parser;
use super::expression::Level;
use crate::SyntaxKind::{self, *};

impl Parser<'_> {
    #[inline]
    pub(super) fn atom(&mut self) {
        match self.current {
            Ident => self.leaf(Name),
            Number | TrueKw | FalseKw | NoneKw | Ellipsis => self.leaf(Literal),
            Str | Bytes | FStringStart => self.strings(),
            LParen if self.tokens[self.at as usize].opens_arrow => self.arrow(),
            LParen => self.parenthesized(),
            LBracket => self.list_display(),
            LBrace => self.braces(),
            YieldKw => self.error("`yield` needs parentheses here"),
            LambdaKw => self.error("a lambda needs parentheses here"),
            _ => self.expected("an expression"),
        }
    }

    fn parenthesized(&mut self) {
        let first = self.at;
        self.bump();
        let item = self.at;
        let kind = match self.current {
            RParen => Tuple,
            YieldKw => {
                self.yield_expression();
                Paren
            }
            _ if self.at_field() => self.fields(0, None),
            _ => {
                if self.current == Star {
                    self.unpacked_element(Starred)
                } else {
                    self.named_expression()
                }
                self.rest_of_parenthesized(item)
            }
        };
        self.close(RParen);
        self.finish(kind, first);
    }

    fn rest_of_parenthesized(&mut self, item: u32) -> SyntaxKind {
        if self.comprehension() {
            return Comprehension;
        }
        let mut starred = (self.kind_since(item) == Some(Starred)).then_some(item);
        if !self.separator(RParen) {
            if starred.is_some() {
                self.error_since(item, "a starred expression in parentheses needs a comma after it");
            }
            return Paren;
        }
        let mut count = 1;
        while self.current != RParen && !self.at_line_end() {
            if self.at_field() {
                return self.fields(count, starred);
            }
            starred = starred.or((self.current == Star).then_some(self.at));
            self.star_named_expression();
            count += 1;
            if !self.separator(RParen) {
                break;
            }
        }
        Tuple
    }

    /// After the first item of a display: parses the clauses that make it a comprehension, if any.
    fn comprehension(&mut self) -> bool {
        let found = self.at_for_clause();
        if found {
            self.comprehension_clauses();
        }
        found
    }

    /// The starred first item of parentheses or of a dict. Only before `for` may its operand bind loosely.
    fn unpacked_element(&mut self, kind: SyntaxKind) {
        let first = self.at;
        let starts_with_not = self.nth(1) == NotKw;
        self.unpacked(kind);
        let operand = self.nodes.iter().rev().nth(1).filter(|node| node.first > first).map(|node| node.kind);
        let is_loose = matches!(operand, Some(Compare | BoolOp | Coalesce | Conditional | Lambda));
        if (is_loose || starts_with_not) && !self.at_for_clause() {
            self.error_since(first, "what is unpacked needs parentheses here");
        }
    }

    fn list_display(&mut self) {
        let first = self.at;
        self.bump();
        if self.current != RBracket {
            self.star_named_expression();
        }
        self.rest_of_display(first, List, RBracket, Self::star_named_expression);
    }

    fn braces(&mut self) {
        let first = self.at;
        self.bump();
        match self.current {
            RBrace => {}
            StarStar => self.unpacked_element(DoubleStarred),
            _ => {
                self.star_named_expression();
                if self.current != Colon || self.kind_since(first + 1) == Some(Starred) {
                    return self.rest_of_display(first, Set, RBrace, Self::star_named_expression);
                }
                self.reject_bare_walrus(first + 1);
                self.dict_value(first + 1);
            }
        }
        self.rest_of_display(first, Dict, RBrace, Self::dict_item);
    }

    fn rest_of_display(&mut self, first: u32, mut kind: SyntaxKind, closer: SyntaxKind, item: fn(&mut Self)) {
        if self.comprehension() {
            kind = Comprehension;
            self.close(closer);
        } else if self.separator(closer) {
            self.list(closer, item);
        } else {
            self.close(closer);
        }
        self.finish(kind, first);
    }

    fn dict_item(&mut self) {
        if self.current == StarStar {
            return self.prefixed(DoubleStarred, Level::BitOr);
        }
        let first = self.at;
        self.expression();
        self.dict_value(first);
    }

    fn dict_value(&mut self, key: u32) {
        if self.expect(Colon) {
            self.expression();
        }
        self.finish(DictItem, key);
    }

    pub(super) fn strings(&mut self) {
        let first = self.at;
        let family = self.string_family();
        while matches!(self.current, Str | Bytes | FStringStart) {
            if self.at > first && self.string_family() != family {
                self.error("adjacent literals must all be strings, all bytes or all t-strings");
            }
            if self.current == FStringStart { self.f_string() } else { self.bump() }
        }
        self.finish(Strings, first);
    }

    /// Literals can be joined if this is equal.
    fn string_family(&self) -> SyntaxKind {
        match self.current {
            FStringStart if !self.token_text(self.at).contains(['t', 'T']) => Str,
            other => other,
        }
    }

    fn f_string(&mut self) {
        let first = self.at;
        self.bump();
        self.f_string_parts();
        self.close(FStringEnd);
        self.finish(FString, first);
    }

    fn f_string_parts(&mut self) {
        loop {
            match self.current {
                FStringText => self.bump(),
                LBrace => self.f_string_field(),
                _ => return,
            }
        }
    }

    fn f_string_field(&mut self) {
        let first = self.at;
        self.bump();
        self.value();
        self.eat(Eq);
        if self.eat(Bang) {
            self.conversion();
        }
        let colon = self.at;
        if self.eat(Colon) {
            self.enter();
            self.f_string_parts();
            self.leave();
            self.finish(FormatSpec, colon);
        }
        self.close(RBrace);
        self.finish(FStringField, first);
    }

    fn conversion(&mut self) {
        let touches = self.tokens[self.at as usize - 1].end == self.tokens[self.at as usize].start;
        if !(touches && self.current == Ident && matches!(self.token_text(self.at), "s" | "r" | "a")) {
            self.error("expected `s`, `r` or `a` directly after `!`");
        }
        self.eat(Ident);
    }
}
