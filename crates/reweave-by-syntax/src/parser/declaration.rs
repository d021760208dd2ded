//! Functions and classes, with their decorators, parameters and type parameters.

use super::Parser;
use crate::SyntaxKind::{self, *};

/// The form of a parameter, as far as order cares.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Plain,
    Defaulted,
    Slash,
    BareStar,
    Star,
    DoubleStar,
}

/// What a parameter list has had so far.
#[derive(Default)]
pub(super) struct ParameterOrder {
    /// The last parameter, and its first token.
    last: Option<(Shape, u32)>,
    default: bool,
    slash: bool,
    star: bool,
}

impl Parser<'_> {
    /// A `def`, `class` or `protocol`, from its first decorator or modifier.
    pub(super) fn declaration(&mut self) {
        let first = self.at;
        while self.current == At {
            let at = self.at;
            self.bump();
            self.named_expression();
            self.finish(Decorator, at);
            self.end_line();
        }
        let Some(modifiers) = self.count_modifiers() else {
            self.explain_modifiers();
            self.expected("`def` or `class` after a decorator");
            return self.finish(Error, first);
        };
        for _ in 0..modifiers {
            self.modifier();
        }
        let kind = if matches!(self.current, DefKw | AsyncKw) { self.function() } else { self.class() };
        self.body();
        self.finish(kind, first);
    }

    fn function(&mut self) -> SyntaxKind {
        self.eat(AsyncKw);
        self.bump();
        self.expect(Ident);
        self.type_parameters();
        let first = self.at;
        if self.expect(LParen) {
            let mut order = ParameterOrder::default();
            self.list(RParen, |p| p.parameter(&mut order, RParen));
            self.end_order(&order);
            self.finish(Parameters, first);
        }
        if self.eat(ThinArrow) {
            self.expression();
        }
        FunctionDef
    }

    fn class(&mut self) -> SyntaxKind {
        if !self.eat(ClassKw) {
            self.by_only("`protocol` is .by syntax, not Python");
            self.bump_as(ProtocolKw);
        }
        self.expect(Ident);
        self.type_parameters();
        if self.current == LParen {
            self.arguments(false);
        }
        ClassDef
    }

    pub(super) fn lambda_parameters(&mut self) {
        let first = self.at;
        let mut order = ParameterOrder::default();
        while self.current != Colon {
            self.parameter(&mut order, Colon);
            if !self.eat(Comma) {
                break;
            }
        }
        self.end_order(&order);
        self.finish(Parameters, first);
    }

    /// `closer` ends the list: `)` for a `def`, `:` for a lambda.
    fn parameter(&mut self, order: &mut ParameterOrder, closer: SyntaxKind) {
        let first = self.at;
        let mut shape = self.parameter_marker(closer);
        if !matches!(shape, Shape::Slash | Shape::BareStar) && self.expect(Ident) {
            if closer == RParen && self.eat(Colon) {
                if shape == Shape::Star { self.star_expression() } else { self.expression() }
            }
            if self.current == Eq {
                if shape == Shape::Plain {
                    shape = Shape::Defaulted;
                } else {
                    self.error("a starred parameter cannot have a default");
                }
                self.bump();
                self.expression();
            }
        }
        self.finish(Parameter, first);
        self.check_order(order, shape, first);
    }

    /// Consumes the `/`, `*` or `**` that starts a parameter, if one does.
    pub(super) fn parameter_marker(&mut self, closer: SyntaxKind) -> Shape {
        let shape = match self.current {
            Slash => Shape::Slash,
            Star if self.nth(1) == Comma || self.nth(1) == closer => Shape::BareStar,
            Star => Shape::Star,
            StarStar => Shape::DoubleStar,
            _ => return Shape::Plain,
        };
        self.bump();
        shape
    }

    pub(super) fn check_order(&mut self, order: &mut ParameterOrder, shape: Shape, first: u32) {
        if shape == Shape::DoubleStar {
            self.end_order(order);
        }
        let fault = match (order.last, shape) {
            (Some((Shape::DoubleStar, _)), _) => Some("no parameter can follow the `**` one"),
            (None, Shape::Slash) => Some("at least one parameter must come before `/`"),
            (_, Shape::Slash) if order.slash => Some("`/` may appear only once"),
            (_, Shape::Slash) if order.star => Some("`/` must come before `*`"),
            (_, Shape::Star | Shape::BareStar) if order.star => Some("`*` may appear only once"),
            (_, Shape::Plain) if order.default && !order.star => {
                Some("a parameter without a default cannot follow one with a default")
            }
            _ => None,
        };
        if let Some(message) = fault {
            self.error_since(first, message);
        }
        order.last = Some((shape, first));
        order.default |= shape == Shape::Defaulted;
        order.slash |= shape == Shape::Slash;
        order.star |= matches!(shape, Shape::Star | Shape::BareStar);
    }

    pub(super) fn end_order(&mut self, order: &ParameterOrder) {
        if let Some((Shape::BareStar, star)) = order.last {
            self.error_at(star, star + 1, "a named parameter must follow a bare `*`");
        }
    }

    pub(super) fn type_parameters(&mut self) {
        let first = self.at;
        if self.eat(LBracket) {
            if self.current == RBracket {
                self.expected("a type parameter");
            }
            self.list(RBracket, Self::type_parameter);
            self.finish(TypeParams, first);
        }
    }

    fn type_parameter(&mut self) {
        let first = self.at;
        let star = self.eat(Star);
        let variadic = star || self.eat(StarStar);
        self.expect(Ident);
        if self.current == Colon {
            if variadic {
                self.error("a starred type parameter cannot have a bound");
            }
            self.bump();
            self.expression();
        }
        if self.eat(Eq) {
            if star { self.star_expression() } else { self.expression() }
        }
        self.finish(TypeParam, first);
    }
}
