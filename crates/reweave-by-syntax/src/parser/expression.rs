//! Operators, trailers and arguments.

use super::Parser;
use super::target::Target;
use crate::SyntaxKind::{self, *};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Coalesce,
    Or,
    And,
    Not,
    Compare,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Sign,
    Power,
    Primary,
}

/// What the arguments so far allow of the next.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Seen {
    Positional,
    Keyword,
    DoubleStar,
}

impl Parser<'_> {
    pub(super) fn at_expression(&self) -> bool {
        matches!(self.current, Ident | Number | Str | Bytes | FStringStart | LParen | LBracket | LBrace)
            || matches!(self.current, Plus | Minus | Tilde | Star | Ellipsis)
            || matches!(self.current, TrueKw | FalseKw | NoneKw | NotKw | LambdaKw | AwaitKw)
    }

    /// One item, or a tuple of them without parentheses.
    #[inline]
    pub(super) fn bare_tuple(&mut self, item: fn(&mut Self)) {
        let first = self.at;
        item(self);
        if self.current == Comma {
            while self.eat(Comma) && self.at_expression() {
                item(self);
            }
            self.finish(Tuple, first);
        }
    }

    /// What may stand on the right of an assignment.
    pub(super) fn value(&mut self) {
        if self.current == YieldKw {
            self.yield_expression();
        } else {
            self.bare_tuple(Self::star_expression);
        }
    }

    pub(super) fn yield_expression(&mut self) {
        let first = self.at;
        self.bump();
        if self.eat(FromKw) {
            self.expression();
        } else if self.at_expression() {
            self.bare_tuple(Self::star_expression);
        }
        self.finish(Yield, first);
    }

    pub(super) fn star_expression(&mut self) {
        if self.current == Star { self.prefixed(Starred, Level::BitOr) } else { self.expression() }
    }

    pub(super) fn star_named_expression(&mut self) {
        if self.current == Star { self.prefixed(Starred, Level::BitOr) } else { self.named_expression() }
    }

    /// The current token, and an operand of at least this level.
    pub(super) fn prefixed(&mut self, kind: SyntaxKind, operand: Level) {
        let first = self.at;
        self.bump();
        self.operators(operand);
        self.finish(kind, first);
    }

    /// The current token, and a whole expression.
    pub(super) fn unpacked(&mut self, kind: SyntaxKind) {
        let first = self.at;
        self.bump();
        self.expression();
        self.finish(kind, first);
    }

    pub(super) fn named_expression(&mut self) {
        let first = self.at;
        self.expression();
        if self.current == ColonEq {
            if self.kind_since(first) != Some(Name) {
                self.error_since(first, "only a name can be the target of `:=`");
            }
            self.bump();
            self.expression();
            self.finish(Walrus, first);
        }
    }

    pub(super) fn expression(&mut self) {
        if self.current == LambdaKw {
            return self.lambda();
        }
        let first = self.at;
        self.operators(Level::Coalesce);
        if self.eat(IfKw) {
            self.enter();
            self.operators(Level::Coalesce);
            if self.expect(ElseKw) {
                self.expression();
            }
            self.leave();
            self.finish(Conditional, first);
        }
    }

    fn lambda(&mut self) {
        let first = self.at;
        self.bump();
        self.enter();
        self.lambda_parameters();
        if self.expect(Colon) {
            self.expression();
        }
        self.leave();
        self.finish(Lambda, first);
    }

    /// An expression whose operators all bind at least as tightly as `least`.
    pub(super) fn operators(&mut self, least: Level) {
        self.enter();
        let first = self.at;
        match self.current {
            NotKw if least <= Level::Not => self.prefixed(Unary, Level::Not),
            Plus | Minus | Tilde => self.prefixed(Unary, Level::Sign),
            AwaitKw => {
                self.bump();
                self.primary();
                self.finish(Await, first);
            }
            _ => self.primary(),
        }
        while let Some(infix @ (level, operand, kind)) = self.infix()
            && level >= least
        {
            while self.infix() == Some(infix) {
                self.operator();
                self.operators(operand);
            }
            self.finish(kind, first);
        }
        self.leave();
    }

    /// For the operator at hand: its level, that of its operands, and its node.
    #[inline]
    fn infix(&self) -> Option<(Level, Level, SyntaxKind)> {
        Some(match self.current {
            QuestionQuestion => (Level::Coalesce, Level::Or, Coalesce),
            OrKw => (Level::Or, Level::And, BoolOp),
            AndKw => (Level::And, Level::Not, BoolOp),
            Lt | Gt | LtEq | GtEq | EqEq | NotEq | InKw | IsKw => (Level::Compare, Level::BitOr, Compare),
            NotKw if self.nth(1) == InKw => (Level::Compare, Level::BitOr, Compare),
            Pipe => (Level::BitOr, Level::BitXor, BitOr),
            Caret => (Level::BitXor, Level::BitAnd, Binary),
            Amp => (Level::BitAnd, Level::Shift, BitAnd),
            Shl | Shr => (Level::Shift, Level::Sum, Binary),
            Plus | Minus => (Level::Sum, Level::Product, Binary),
            Star | Slash | SlashSlash | Percent | At => (Level::Product, Level::Sign, Binary),
            StarStar => (Level::Power, Level::Primary, Binary),
            _ => return None,
        })
    }

    fn operator(&mut self) {
        let operator = self.current;
        if operator == QuestionQuestion {
            self.by_only("`??` is .by syntax, not Python");
        }
        self.bump();
        if matches!((operator, self.current), (NotKw, InKw) | (IsKw, NotKw)) {
            self.bump();
        }
    }

    fn primary(&mut self) {
        let first = self.at;
        self.atom();
        if self.at == first || !matches!(self.current, Dot | QuestionDot | LParen | LBracket) {
            return;
        }
        let mut kind = Chain;
        loop {
            match self.current {
                Dot => self.attribute(),
                QuestionDot => {
                    kind = OptionalChain;
                    self.optional_attribute();
                }
                LParen => self.arguments(true),
                LBracket => self.subscript(),
                _ => return self.finish(kind, first),
            }
        }
    }

    pub(super) fn attribute(&mut self) {
        let first = self.at;
        self.bump();
        self.expect(Ident);
        self.finish(Attribute, first);
    }

    fn subscript(&mut self) {
        let first = self.at;
        self.bump();
        if self.current == RBracket {
            self.expected("an index");
        }
        self.list(RBracket, Self::slice);
        self.finish(Subscript, first);
    }

    fn slice(&mut self) {
        let first = self.at;
        match self.current {
            Star => return self.unpacked(Starred),
            Colon => {}
            _ => self.named_expression(),
        }
        if self.current != Colon {
            return;
        }
        self.reject_bare_walrus(first);
        for _ in 0..2 {
            if self.eat(Colon) && !matches!(self.current, Colon | Comma | RBracket) {
                self.expression();
            }
        }
        self.finish(Slice, first);
    }

    pub(super) fn reject_bare_walrus(&mut self, first: u32) {
        if self.kind_since(first) == Some(Walrus) {
            self.error_since(first, "`:=` needs parentheses here");
        }
    }

    /// The parentheses of a call, or of a class's bases.
    pub(super) fn arguments(&mut self, is_call: bool) {
        let first = self.at;
        self.bump();
        let mut seen = Seen::Positional;
        self.list(RParen, |p| p.argument(&mut seen, is_call && p.at == first + 1));
        self.finish(Arguments, first);
    }

    fn argument(&mut self, seen: &mut Seen, may_be_generator: bool) {
        let first = self.at;
        match self.current {
            Star => {
                self.unpacked(Starred);
                if self.at_for_clause() {
                    self.after_positional(first, *seen, may_be_generator);
                } else if *seen == Seen::DoubleStar {
                    self.error_since(first, "a `*` argument cannot follow a `**` argument");
                }
            }
            StarStar => {
                self.unpacked(DoubleStarred);
                *seen = Seen::DoubleStar;
            }
            Ident if self.nth(1) == Eq => {
                self.named_item();
                if *seen == Seen::Positional {
                    *seen = Seen::Keyword;
                }
            }
            _ => {
                self.named_expression();
                self.after_positional(first, *seen, may_be_generator);
            }
        }
    }

    fn after_positional(&mut self, first: u32, seen: Seen, may_be_generator: bool) {
        if self.at_for_clause() {
            self.comprehension_clauses();
            self.finish(Comprehension, first);
            if !may_be_generator || self.current == Comma {
                self.error_since(first, "this generator expression needs its own parentheses");
            }
        } else if self.current == Eq {
            self.error_since(first, "only a name can be an argument's keyword; did you mean `==`?");
        } else if seen > Seen::Positional {
            self.error_since(first, "a positional argument cannot follow a keyword argument");
        }
    }

    /// A name, the current `=` or `:` after it, and an expression.
    pub(super) fn named_item(&mut self) {
        let first = self.at;
        self.bump();
        self.bump();
        self.expression();
        self.finish(NamedItem, first);
    }

    pub(super) fn at_for_clause(&self) -> bool {
        self.current == ForKw || self.current == AsyncKw && self.nth(1) == ForKw
    }

    pub(super) fn comprehension_clauses(&mut self) {
        loop {
            let first = self.at;
            if self.current == IfKw {
                self.prefixed(IfClause, Level::Coalesce);
            } else if self.at_for_clause() {
                self.for_targets();
                self.operators(Level::Coalesce);
                self.finish(ForClause, first);
            } else {
                return;
            }
        }
    }

    /// From `for` or `async for` through `in`.
    pub(super) fn for_targets(&mut self) {
        self.eat(AsyncKw);
        self.bump();
        let first = self.at;
        self.bare_tuple(Self::star_target);
        self.check_target(first, Target::Assign);
        self.expect(InKw);
    }

    pub(super) fn star_target(&mut self) {
        if self.current == Star { self.prefixed(Starred, Level::BitOr) } else { self.operators(Level::BitOr) }
    }
}
