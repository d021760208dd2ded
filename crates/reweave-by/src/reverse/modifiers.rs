//! Turns decorators, bases and annotations back into the keywords that stand for them.
//!
//! ```text
//! @staticmethod @final def f     →  static final def f
//! @dataclass(slots=True) class   →  data class
//! class C(B, Enum)               →  enum class C(B)
//! class P(Protocol)              →  protocol P
//! x: Final[T] = v                →  let x: T = v
//! x: ClassVar = v                →  class x = v
//! N = NewType("N", T)            →  newtype N = T
//! ```

use reweave::{Context, literal};
use reweave_by_syntax::ast::{self, Declaration};
use reweave_by_syntax::{AstNode, SyntaxKind, TextRange};

use super::anon_named_tuple::would_coerce;
use super::parentheses::grouped;
use super::support::hoisted::is_hoisted;
use super::support::quoted::Quoted;
use super::support::removal::{last_base, remove_base};
use super::support::{
    call, can_rewrite, exactly, ident, is_single_type, positional, spelling, subscript, tokens,
};
use crate::{By, Tree};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    for function in tree.nodes::<ast::FunctionDef>() {
        let function = Declaration::from(function);
        method_kind(tree, cx, &function);
        innermost_decorators(tree, cx, &function, &[FINAL, OVERRIDE, ABSTRACT]);
    }
    for class in tree.nodes::<ast::ClassDef>().filter(|class| !is_hoisted(class)) {
        class_kind(tree, cx, &class);
    }
    for assignment in tree.nodes::<ast::AnnAssign>() {
        qualifier(tree, cx, &assignment);
    }
    for assignment in tree.nodes::<ast::Assign>() {
        newtype(tree, cx, &assignment);
    }
}

/// The decorators that can take one place in the fixed order, each with its keywords.
type Place = &'static [(&'static str, &'static str)];

const METHOD_KIND: Place = &[("builtins.staticmethod", "static "), ("builtins.classmethod", "class ")];
const FINAL: Place = &[("typing.final", "final ")];
const OVERRIDE: Place = &[("typing.override", "override "), ("typing_extensions.override", "override ")];
const ABSTRACT: Place = &[("abc.abstractmethod", "abstract ")];
const DATA: Place = &[
    ("dataclasses.dataclass(slots=True)", "data "),
    ("dataclasses.dataclass(frozen=True,slots=True)", "frozen data "),
];

fn method_kind(tree: &Tree, cx: &mut Context<By>, function: &Declaration) -> Option<()> {
    let outermost = function.decorators().next().filter(|_| is_in_class_body(function.syntax()))?;
    let modifier = Modifier::of(tree, &outermost, METHOD_KIND)?;
    modifier.write(cx, function)
}

/// Takes the last decorators for as long as they are in the order of `places`.
fn innermost_decorators(tree: &Tree, cx: &mut Context<By>, declaration: &Declaration, places: &[Place]) {
    let mut decorators: Vec<_> = declaration.decorators().collect();
    let mut modifiers = Vec::new();
    for place in places.iter().rev() {
        if let Some(modifier) = decorators.last().and_then(|last| Modifier::of(tree, last, place)) {
            modifiers.push(modifier);
            decorators.pop();
        }
    }
    for modifier in modifiers.iter().rev() {
        modifier.write(cx, declaration);
    }
}

struct Modifier {
    keywords: &'static str,
    decorator: TextRange,
    /// From the decorator up to what the next line starts with.
    line: TextRange,
}

impl Modifier {
    fn of(tree: &Tree, decorator: &ast::Decorator, place: Place) -> Option<Self> {
        let value = decorator.value()?;
        let spelled = match call(tree, &value) {
            Some((name, arguments)) => name? + &spelling(arguments.syntax()),
            None => tree.names().qualified_name(&value)?,
        };
        let &(_, keywords) = place.iter().find(|(known, _)| *known == spelled)?;
        let mut after = std::iter::successors(decorator.syntax().next_sibling_or_token(), |it| {
            it.next_sibling_or_token()
        });
        let next = after.find(|it| !matches!(it.kind(), SyntaxKind::Whitespace | SyntaxKind::Newline))?;
        let line = TextRange::new(decorator.range().start(), next.text_range().start());
        let loses_nothing = next.kind() != SyntaxKind::Comment && can_rewrite(decorator.syntax(), &[]);
        loses_nothing.then_some(Self { keywords, decorator: decorator.range(), line })
    }

    fn write(&self, cx: &mut Context<By>, declaration: &Declaration) -> Option<()> {
        cx.insert_before(declaration.keyword()?, literal(self.keywords).standing_for(self.decorator));
        cx.delete(self.line);
        Some(())
    }
}

fn class_kind(tree: &Tree, cx: &mut Context<By>, class: &ast::ClassDef) -> Option<()> {
    let (keyword, declaration) = (class.keyword()?, Declaration::from(class.clone()));
    let base = last_base(class);
    match (base.as_ref().and_then(|base| tree.names().qualified_name(base)).as_deref(), &base) {
        (Some("typing.Protocol"), Some(base)) => {
            cx.replace(keyword, literal("protocol").standing_for(base));
            remove_base(cx, base);
        }
        (Some("enum.Enum"), Some(base)) => {
            innermost_decorators(tree, cx, &declaration, &[FINAL]);
            cx.insert_before(keyword, literal("enum ").standing_for(base));
            remove_base(cx, base);
        }
        _ => innermost_decorators(tree, cx, &declaration, &[FINAL, DATA]),
    }
    Some(())
}

fn qualifier(tree: &Tree, cx: &mut Context<By>, assignment: &ast::AnnAssign) -> Option<()> {
    let (name, annotation, value) =
        (ident(&assignment.target()?)?, assignment.annotation()?, assignment.value()?);
    let keyword = match subscript(tree, &annotation) {
        Some((qualifier, brackets)) => {
            let [ty] = exactly(brackets.items()).filter(|_| qualifier.as_deref() == Some("typing.Final"))?;
            let is_one_type = is_single_type(tree, &ty) && brackets.token(SyntaxKind::Comma).is_none();
            if !is_one_type
                || !can_rewrite(annotation.syntax(), &[ty.range()])
                || would_coerce(ty.clone(), value)
            {
                return None;
            }
            cx.replace(&annotation, grouped(ty));
            "let "
        }
        None => {
            let keyword = match tree.names().qualified_name(&annotation)?.as_str() {
                "typing.Final" => "let ",
                "typing.ClassVar" if is_in_class_body(assignment.syntax()) => "class ",
                _ => return None,
            };
            cx.delete(TextRange::new(name.text_range().end(), annotation.range().end()));
            keyword
        }
    };
    cx.insert_before(name, literal(keyword).standing_for(annotation));
    Some(())
}

fn newtype(tree: &Tree, cx: &mut Context<By>, assignment: &ast::Assign) -> Option<()> {
    let value = assignment.value()?;
    let (_, arguments) = call(tree, &value).filter(|(name, _)| name.as_deref() == Some("typing.NewType"))?;
    let ([target], [label, ty]) = (exactly(assignment.targets())?, exactly(arguments.items())?);
    let (name, label, ty) = (ident(&target)?, Quoted::new(&positional(label)?)?, positional(ty)?);
    let has_operator = tokens(ty.syntax()).any(|token| token.kind() == SyntaxKind::Amp);
    if name.text() == label.text() && !has_operator && can_rewrite(value.syntax(), &[ty.range()]) {
        cx.insert_before(name, literal("newtype ").standing_for(&value));
        cx.replace(value, grouped(ty));
    }
    Some(())
}

fn is_in_class_body(statement: &reweave_by_syntax::SyntaxNode) -> bool {
    statement.ancestors().nth(2).is_some_and(|owner| owner.kind() == SyntaxKind::ClassDef)
}
