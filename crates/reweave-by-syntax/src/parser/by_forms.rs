//! What `.by` adds to Python's grammar.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::Parser;
use super::declaration::{ParameterOrder, Shape};
use super::expression::Level;
use crate::Mode;
use crate::SyntaxKind::{self, *};
use crate::identifier::normalize;

impl<'a> Parser<'a> {
    /// Reports the current token unless `.by` is allowed.
    pub(super) fn by_only(&mut self, message: &'static str) {
        if self.mode != Mode::By {
            self.error(message);
        }
    }

    pub(super) fn optional_attribute(&mut self) {
        self.by_only("`?.` is .by syntax, not Python");
        if matches!(self.nth(1), LParen | LBracket) {
            self.error("only a name can follow `?.`: there is no optional call or subscript");
        }
        self.attribute();
    }

    pub(super) fn at_field(&self) -> bool {
        self.current == Ident && matches!(self.nth(1), Colon | Eq)
    }

    /// The rest of an anonymous named tuple, from its first named field up to the `)`.
    pub(super) fn fields(&mut self, unnamed: usize, starred: Option<u32>) -> SyntaxKind {
        const STARRED: &str = "a field of a named tuple cannot be starred";
        self.by_only("a named field in parentheses is .by syntax, not Python");
        if let Some(star) = starred {
            self.error_at(star, star + 1, STARRED);
        }
        let sign = self.nth(1);
        let mut names = FxHashSet::default();
        while self.current != RParen && !self.at_line_end() {
            let first = self.at;
            if self.at_field() {
                self.check_field(sign, unnamed, &mut names);
                self.named_item();
            } else if matches!(self.current, Star | StarStar) {
                self.error(STARRED);
            } else {
                self.named_expression();
                self.error_since(first, "an unnamed field cannot follow a named one");
            }
            if !self.separator(RParen) {
                break;
            }
        }
        if sign == Colon { TupleType } else { TupleValue }
    }

    fn check_field(&mut self, sign: SyntaxKind, unnamed: usize, earlier: &mut FxHashSet<Cow<'a, str>>) {
        let name = normalize(self.token_text(self.at));
        let repeated = !earlier.insert(name.clone());
        let index = name.strip_prefix("arg").and_then(|digits| digits.parse::<usize>().ok());
        if self.nth(1) != sign {
            self.error_at(self.at + 1, self.at + 2, "a named tuple cannot mix `:` and `=` fields");
        } else if name.starts_with('_') {
            self.error("a field's name cannot start with `_`");
        } else if repeated || index.is_some_and(|index| index < unnamed && name == format!("arg{index}")) {
            self.error_at(self.at, self.at + 1, format!("the field name `{name}` is repeated"));
        }
    }

    pub(super) fn arrow(&mut self) {
        self.by_only("an arrow type is .by syntax, not Python");
        let first = self.at;
        self.bump();
        let mut order = ParameterOrder::default();
        let mut names = FxHashSet::default();
        let mut only_unnamed = true;
        self.list(RParen, |p| {
            let start = p.at;
            let (shape, name) = p.arrow_parameter();
            let unnamed = shape == Shape::Plain && name.is_none();
            only_unnamed &= unnamed;
            if unnamed && !only_unnamed {
                p.error_since(start, "an arrow's unnamed parameters must come first");
            } else if name.is_some_and(|name| !names.insert(normalize(name))) {
                p.error_since(start, "this parameter's name is repeated");
            } else if p.token_text(start) == "..." && (start != first + 1 || !p.at_last_item()) {
                p.error_since(start, "`...` must be an arrow's only parameter");
            }
            p.check_order(&mut order, shape, start);
        });
        self.end_order(&order);
        self.expect(ThinArrow);
        self.operators(Level::BitAnd);
        self.finish(Arrow, first);
    }

    fn arrow_parameter(&mut self) -> (Shape, Option<&'a str>) {
        let first = self.at;
        let shape = self.parameter_marker(RParen);
        let name = (self.current == Ident && self.nth(1) == Colon).then(|| self.token_text(self.at));
        if matches!(shape, Shape::Plain | Shape::Star | Shape::DoubleStar) {
            if name.is_some() {
                self.bump();
            }
            if name.is_some() || shape != Shape::Plain {
                self.expect(Colon);
            }
            if shape == Shape::Star { self.star_expression() } else { self.expression() }
        }
        self.finish(ArrowParam, first);
        (shape, name)
    }

    fn at_last_item(&self) -> bool {
        self.current == RParen || self.current == Comma && self.nth(1) == RParen
    }

    /// `class x = v`, `let x: T = v` or `newtype N = T`, at its keyword.
    pub(super) fn keyword_assignment(&mut self, keyword: SyntaxKind) -> SyntaxKind {
        self.by_only("this declaration is .by syntax, not Python");
        self.bump_as(keyword);
        self.leaf(Name);
        if keyword == LetKw && self.eat(Colon) {
            self.expression();
        }
        if self.expect(Eq) {
            if keyword == NewtypeKw { self.expression() } else { self.value() }
        }
        match keyword {
            LetKw => Let,
            NewtypeKw => NewType,
            _ => ClassVar,
        }
    }

    /// If a `def`, `class` or `protocol` starts here, how many modifiers come before it.
    pub(super) fn count_modifiers(&self) -> Option<u32> {
        let mut count = 0;
        loop {
            let (next, after) = (self.nth(count + 1), self.nth(count + 2));
            match self.nth(count) {
                DefKw => return Some(count),
                AsyncKw if next == DefKw => return Some(count),
                ClassKw if matches!(next, DefKw | AsyncKw | ClassKw) => {}
                ClassKw if next == Ident && matches!(after, Ident | DefKw | AsyncKw | ClassKw) => {}
                ClassKw => return (next != Ident || after != Eq).then_some(count),
                Ident if matches!(next, Ident | DefKw | AsyncKw | ClassKw) => {
                    match self.soft_keyword(count)? {
                        ProtocolKw if next == Ident => return Some(count),
                        word if word.is_modifier() => {}
                        _ => return None,
                    }
                }
                _ => return None,
            }
            count += 1;
        }
    }

    /// Reports and passes over a misplaced or misspelt modifier at the start of a line.
    pub(super) fn explain_modifiers(&mut self) {
        if self.mode != Mode::By || !matches!(self.nth(1), Ident | DefKw | AsyncKw | ClassKw) {
            return;
        }
        let is_modifier = |ahead| self.soft_keyword(ahead).is_some_and(SyntaxKind::is_modifier);
        let words = (0..).take_while(|&ahead| matches!(self.nth(ahead), Ident | AsyncKw)).count() as u32;
        let is_declaration = matches!(self.nth(words), DefKw | ClassKw);
        let (ahead, fault) = match (0..words).find(|&ahead| !is_modifier(ahead)).filter(|_| is_declaration) {
            Some(odd) if self.nth(odd) == Ident => (odd, "is not a modifier"),
            Some(odd) if is_modifier(odd + 1) => (odd + 1, "must come before `async`"),
            None if is_modifier(0) && self.nth(1) == Ident => {
                (0, "can only mark a `def`, `class` or `protocol`")
            }
            _ => return,
        };
        let (first, at) = (self.at, self.at + ahead);
        self.error_at(at, at + 1, format!("`{}` {fault}", self.token_text(at)));
        // Only a line's first error is shown, so none may come before this one.
        (0..=ahead).for_each(|_| self.bump());
        self.finish(Error, first);
    }

    pub(super) fn modifier(&mut self) {
        self.by_only("a modifier is .by syntax, not Python");
        self.bump_as(self.soft_keyword(0).unwrap_or(ClassKw));
        self.finish(Modifier, self.at - 1);
    }
}
