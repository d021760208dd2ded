//! Keywords for what Python spells with decorators, bases and annotations.
//!
//! ```text
//! final class C, final def f    →   @final
//! override def f                →   @override
//! abstract def f                →   @abstractmethod
//! static def f, class def f     →   @staticmethod, @classmethod
//! data class C                  →   @dataclass(slots=True)
//! frozen data class C           →   @dataclass(frozen=True, slots=True)
//! enum class C(B)               →   class C(B, Enum)
//! protocol P(B)                 →   class P(B, Protocol)
//! let x = v, let x: T = v       →   x: Final = v, x: Final[T] = v
//! class x = v                   →   x: ClassVar = v
//! newtype N = T                 →   N = NewType("N", T)
//! ```

use reweave::{Context, Pass, Template, template};
use reweave_by_syntax::SyntaxKind::{
    self, AbstractKw, AsyncKw, ClassKw, DataKw, DefKw, EnumKw, FinalKw, FrozenKw, LetKw, NewtypeKw,
    OverrideKw, PrivateKw, ProtocolKw, PublicKw, StaticKw,
};
use reweave_by_syntax::ast::{self, Declaration};
use reweave_by_syntax::names::{ScopeKind, Symbol};
use reweave_by_syntax::{AstNode, SyntaxToken};

use super::bases::add_base;
use super::generated::{builtin, import, typing};
use crate::layout::{separator, with_space};
use crate::{By, Tree};

pub(super) struct Modifiers;

impl Pass<By> for Modifiers {
    fn name(&self) -> &str {
        "modifiers"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let modified = tree.nodes::<ast::Modifier>().filter(starts_modifiers);
        for declaration in modified.filter_map(|first| first.parent::<Declaration>()) {
            let words = Words::of(&declaration);
            words.check(&declaration, cx);
            words.lower(&declaration, tree, cx);
        }
        for class in tree.nodes::<ast::ClassDef>() {
            if let Some(keyword) = class.token(ProtocolKw) {
                cx.replace(&keyword, "class");
                add_base(&class, typing(tree, cx, "Protocol"), keyword.text_range(), cx);
            }
        }
        tree.nodes::<ast::Let>().for_each(|it| _ = lower_let(&it, tree, cx));
        tree.nodes::<ast::ClassVar>().for_each(|it| _ = lower_class_var(&it, tree, cx));
        tree.nodes::<ast::NewType>().for_each(|it| _ = lower_newtype(&it, tree, cx));
    }
}

fn starts_modifiers(modifier: &ast::Modifier) -> bool {
    modifier.syntax().prev_sibling().is_none_or(|before| before.kind() != SyntaxKind::Modifier)
}

/// The modifiers of one declaration, as written.
struct Words(Vec<SyntaxToken>);

impl Words {
    fn of(declaration: &Declaration) -> Self {
        Self(declaration.modifiers().map(|modifier| modifier.keyword()).collect())
    }

    fn find(&self, kind: SyntaxKind) -> Option<&SyntaxToken> {
        self.0.iter().find(|word| word.kind() == kind)
    }

    /// With its position, each word that is not about visibility.
    fn own(&self) -> impl Iterator<Item = (usize, &SyntaxToken)> {
        self.0.iter().enumerate().filter(|(_, word)| !matches!(word.kind(), PublicKw | PrivateKw))
    }

    fn check(&self, declaration: &Declaration, cx: &mut Context<By>) {
        let (what, allowed): (_, &[_]) = match declaration.keyword().map(|keyword| keyword.kind()) {
            Some(DefKw | AsyncKw) => ("a function", &[FinalKw, OverrideKw, AbstractKw, StaticKw, ClassKw]),
            Some(ClassKw) => ("a class", &[FinalKw, DataKw, FrozenKw, EnumKw]),
            _ => ("a protocol", &[]),
        };
        let fault = |(at, word): (usize, &SyntaxToken)| {
            let comes_after = |kind| self.0[..at].iter().any(|earlier| earlier.kind() == kind);
            let message = match word.kind() {
                kind if !allowed.contains(&kind) => format!("`{word}` does not apply to {what}"),
                kind if comes_after(kind) => format!("the modifier `{word}` is repeated"),
                StaticKw | ClassKw if comes_after(StaticKw) || comes_after(ClassKw) => {
                    "a function cannot be both `static` and `class`".into()
                }
                DataKw | EnumKw if comes_after(DataKw) || comes_after(EnumKw) => {
                    "a class cannot be both `data` and `enum`".into()
                }
                FrozenKw if self.0.get(at + 1).is_none_or(|next| next.kind() != DataKw) => {
                    "`frozen` must come directly before `data`".into()
                }
                _ => return None,
            };
            Some((word.clone(), message))
        };
        if let Some((word, message)) = self.own().find_map(fault) {
            cx.error(word, message);
        }
    }

    fn lower(&self, declaration: &Declaration, tree: &Tree, cx: &mut Context<By>) {
        let Some((first, keyword)) = self.0.first().zip(declaration.keyword()) else { return };
        let below_decorators = first.text_range().cover(keyword.text_range());
        let above_decorators = declaration.decorators().next().map_or(below_decorators, |it| it.range());
        let new_line = separator(tree, declaration.syntax());
        for word in [StaticKw, ClassKw, FinalKw, OverrideKw, AbstractKw, DataKw].map(|kind| self.find(kind)) {
            let Some(word) = word else { continue };
            let (decorator, place) = match word.kind() {
                StaticKw => (builtin(tree, cx, "staticmethod"), above_decorators),
                ClassKw => (builtin(tree, cx, "classmethod"), above_decorators),
                FinalKw => (typing(tree, cx, "final"), below_decorators),
                OverrideKw => (typing(tree, cx, "override"), below_decorators),
                AbstractKw => (import(tree, cx, "abc", "abstractmethod"), below_decorators),
                _ => (self.dataclass(tree, cx), below_decorators),
            };
            cx.insert_before(place, template!["@", decorator, new_line].standing_for(word));
        }
        if let (Some(word), Declaration::ClassDef(class)) = (self.find(EnumKw), declaration) {
            add_base(class, import(tree, cx, "enum", "Enum"), word.text_range(), cx);
        }
        for (_, word) in self.own() {
            cx.delete(with_space(word));
        }
    }

    fn dataclass(&self, tree: &Tree, cx: &mut Context<By>) -> Template {
        let frozen = self.find(FrozenKw).map(|word| template!["frozen=True, "].standing_for(word));
        template![import(tree, cx, "dataclasses", "dataclass"), "(", frozen, "slots=True)"]
    }
}

fn lower_let(constant: &ast::Let, tree: &Tree, cx: &mut Context<By>) -> Option<()> {
    let (keyword, name) = (constant.token(LetKw)?, constant.name()?);
    check_is_local(&name, &keyword, tree, cx);
    let final_ = typing(tree, cx, "Final");
    cx.delete(with_space(&keyword));
    match constant.annotation() {
        Some(ty) => cx.replace(&ty, template![final_, "[", ty, "]"].standing_for(keyword)),
        None => cx.insert_after(name, template![": ", final_].standing_for(keyword)),
    };
    Some(())
}

/// Python refuses to annotate a name that is declared `global` or `nonlocal`.
fn check_is_local(name: &ast::Name, keyword: &SyntaxToken, tree: &Tree, cx: &mut Context<By>) {
    let Some(written) = tree.names().occurrence(&name.ident()) else { return };
    if let Some(owner) = written.symbol().map(Symbol::scope).filter(|&owner| owner != written.scope()) {
        let declared = if owner.kind() == ScopeKind::Module { "global" } else { "nonlocal" };
        cx.error(
            name,
            format!("`{keyword}` cannot declare `{name}`, which is `{declared}` here; assign it instead"),
        );
    }
}

fn lower_class_var(variable: &ast::ClassVar, tree: &Tree, cx: &mut Context<By>) -> Option<()> {
    let (keyword, name) = (variable.token(ClassKw)?, variable.name()?);
    if !matches!(variable.syntax().ancestors().find_map(Declaration::cast), Some(Declaration::ClassDef(_))) {
        cx.error(&keyword, "a class variable can only be declared in the body of a class");
    }
    check_is_local(&name, &keyword, tree, cx);
    let class_var = typing(tree, cx, "ClassVar");
    cx.delete(with_space(&keyword));
    cx.insert_after(name, template![": ", class_var].standing_for(keyword));
    Some(())
}

fn lower_newtype(new: &ast::NewType, tree: &Tree, cx: &mut Context<By>) -> Option<()> {
    let (keyword, name, ty) = (new.token(NewtypeKw)?, new.name()?, new.value()?);
    let new_type = typing(tree, cx, "NewType");
    cx.delete(with_space(&keyword));
    cx.replace(&ty, template![new_type, "(\"", name, "\", ", ty, ")"].standing_for(new));
    Some(())
}
