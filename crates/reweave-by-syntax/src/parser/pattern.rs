//! The patterns of `case`.

use super::Parser;
use crate::SyntaxKind::*;

impl Parser<'_> {
    pub(super) fn case_pattern(&mut self) {
        let first = self.at;
        self.sequence_item();
        if self.current == Comma {
            while self.eat(Comma) && !matches!(self.current, Colon | IfKw) {
                self.sequence_item();
            }
            self.finish(SequencePattern, first);
        }
        self.reject_lone_star(first);
    }

    fn reject_lone_star(&mut self, first: u32) {
        if self.kind_since(first) == Some(StarPattern) {
            self.error_since(first, "a starred pattern must be in a sequence");
        }
    }

    fn sequence_item(&mut self) {
        if self.current == Star { self.star_pattern() } else { self.pattern() }
    }

    fn star_pattern(&mut self) {
        let first = self.at;
        self.bump();
        self.expect(Ident);
        self.finish(StarPattern, first);
    }

    fn pattern(&mut self) {
        self.enter();
        let first = self.at;
        self.closed_pattern();
        if self.current == Pipe {
            while self.eat(Pipe) {
                self.closed_pattern();
            }
            self.finish(OrPattern, first);
        }
        if self.eat(AsKw) {
            self.reject_wildcard();
            self.expect(Ident);
            self.finish(AsPattern, first);
        }
        self.leave();
    }

    fn reject_wildcard(&mut self) {
        if self.token_text(self.at) == "_" {
            self.error("`_` cannot be a target here");
        }
    }

    fn closed_pattern(&mut self) {
        let first = self.at;
        match self.current {
            Ident if !matches!(self.nth(1), Dot | LParen) || self.token_text(first) == "_" => {
                self.leaf(CapturePattern)
            }
            LParen | LBracket => self.bracketed_pattern(),
            LBrace => self.mapping_pattern(),
            _ => {
                let is_name = self.current == Ident;
                self.pattern_value();
                if is_name && self.current == LParen {
                    self.class_pattern(first);
                } else {
                    self.finish(ValuePattern, first);
                }
            }
        }
    }

    /// A literal or a dotted name, as an expression.
    fn pattern_value(&mut self) {
        let first = self.at;
        match self.current {
            NoneKw | TrueKw | FalseKw => self.leaf(Literal),
            Str | Bytes | FStringStart => self.strings(),
            Number | Minus | Plus => self.pattern_number(),
            Ident => {
                self.leaf(Name);
                if self.current == Dot {
                    while self.current == Dot {
                        self.attribute();
                    }
                    self.finish(Chain, first);
                }
            }
            _ => self.expected("a pattern"),
        }
    }

    fn pattern_number(&mut self) {
        let first = self.at;
        let is_signed = self.eat(Minus) || self.eat(Plus);
        let starts_imaginary = self.number_literal();
        if is_signed {
            self.finish(Unary, first);
        }
        if self.eat(Plus) || self.eat(Minus) {
            if !self.number_literal() || starts_imaginary {
                self.error_since(first, "a complex pattern is a real number plus or minus an imaginary one");
            }
            self.finish(Binary, first);
        }
    }

    /// Says whether the number is imaginary.
    fn number_literal(&mut self) -> bool {
        if self.current != Number {
            self.expected("a number");
            return false;
        }
        self.leaf(Literal);
        self.token_text(self.at - 1).ends_with(['j', 'J'])
    }

    fn bracketed_pattern(&mut self) {
        let first = self.at;
        let closer = if self.current == LParen { RParen } else { RBracket };
        self.bump();
        let mut is_group = false;
        self.list(closer, |p| {
            let is_first = p.at == first + 1;
            p.sequence_item();
            is_group = is_first && closer == RParen && p.current != Comma;
            if is_group {
                p.reject_lone_star(first + 1);
            }
        });
        self.finish(if is_group { GroupPattern } else { SequencePattern }, first);
    }

    fn mapping_pattern(&mut self) {
        let first = self.at;
        self.bump();
        let mut has_rest = false;
        self.list(RBrace, |p| {
            if has_rest {
                p.error("nothing can follow the `**` pattern");
            }
            let item = p.at;
            if p.eat(StarStar) {
                has_rest = true;
                p.reject_wildcard();
                p.expect(Ident);
                p.finish(StarPattern, item);
            } else {
                p.mapping_entry();
            }
        });
        self.finish(MappingPattern, first);
    }

    fn mapping_entry(&mut self) {
        let first = self.at;
        self.pattern_value();
        if self.kind_since(first) == Some(Name) {
            self.error_since(first, "a key in a pattern must be a literal or a dotted name");
        }
        if self.expect(Colon) {
            self.pattern();
        }
        self.finish(MappingEntry, first);
    }

    fn class_pattern(&mut self, first: u32) {
        self.bump();
        let mut has_keyword = false;
        self.list(RParen, |p| {
            let item = p.at;
            if p.current == Ident && p.nth(1) == Eq {
                has_keyword = true;
                p.bump();
                p.bump();
                p.pattern();
                p.finish(KeywordPattern, item);
            } else {
                p.pattern();
                if has_keyword {
                    p.error_since(item, "a positional pattern cannot follow a keyword pattern");
                }
            }
        });
        self.finish(ClassPattern, first);
    }
}
