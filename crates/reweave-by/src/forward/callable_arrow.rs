//! In a type position, an arrow is a callable type. Any name, `/` or star calls for a protocol.
//!
//! ```text
//! (int, str) -> bool     →   Callable[[int, str], bool]
//! (...) -> int           →   Callable[..., int]
//! (int, k: str) -> bool  →   _Callable_1, with this in the preamble:
//!                            class _Callable_1(Protocol):
//!                                def __call__(self, _0: "int", /, k: "str") -> "bool": ...
//! ```

use reweave::{Context, Pass, Place, Template, join, template};
use reweave_by_syntax::AstNode;
use reweave_by_syntax::SyntaxKind::{Comma, LParen, RParen, Slash, Star, ThinArrow};
use reweave_by_syntax::ast::{self, ArrowParam, Expr};
use reweave_by_syntax::names::normalize;
use rustc_hash::{FxHashMap, FxHashSet};

use super::generated;
use super::hoisting::{quoted, spelling};
use crate::layout::{between, padded};
use crate::{By, Tree};

pub(super) struct CallableArrow;

impl Pass<By> for CallableArrow {
    fn name(&self) -> &str {
        "callable-arrow"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let mut protocols = FxHashMap::default();
        for arrow in tree.nodes::<ast::Arrow>() {
            if !Expr::from(arrow.clone()).is_in_type_position() {
                cx.error(&arrow, "an arrow can only be written where a type is, such as in an annotation");
            }
            let Some(result) = arrow.result() else { continue };
            if arrow.params().all(|param| is_unnamed(&param)) {
                let callable = callable(&arrow, tree, cx);
                cx.replace(&arrow, callable);
                continue;
            }
            let number = protocols.len() + 1;
            let name = protocols.entry(spelling(arrow.syntax())).or_insert_with(|| {
                let name = generated::fresh(tree, cx, &format!("_Callable_{number}"));
                let class = protocol(&name, &arrow, &result, tree, cx);
                cx.insert(Place::preamble(), class.standing_for(&arrow));
                name
            });
            cx.overwrite(&arrow, &*name);
        }
    }
}

fn is_unnamed(param: &ArrowParam) -> bool {
    param.name().is_none() && param.star().is_none() && param.token(Slash).is_none()
}

fn callable(arrow: &ast::Arrow, tree: &Tree, cx: &mut Context<By>) -> Template {
    let takes_anything = arrow.params().next().is_some_and(|first| cx.text_of(first) == "...");
    let punctuation = [LParen, RParen, ThinArrow].into_iter().filter_map(|kind| arrow.token(kind));
    let [_, params, comments, result] = between(arrow.range(), punctuation.map(|it| padded(&it)))[..] else {
        return template![arrow];
    };
    let params = if takes_anything {
        join(between(params, arrow.token(Comma).map(|comma| padded(&comma))), "")
    } else {
        template!["[", params, "]"]
    };
    template![generated::typing(tree, cx, "Callable"), "[", params, ", ", comments, result, "]"]
}

fn protocol(name: &str, arrow: &ast::Arrow, result: &Expr, tree: &Tree, cx: &mut Context<By>) -> Template {
    let taken: FxHashSet<_> =
        arrow.params().filter_map(|it| it.name()).map(|it| normalize(cx.text_of(it))).collect();
    let spare = |mut name: String| {
        while taken.contains(name.as_str()) {
            name.push('_');
        }
        template![name]
    };
    let mut params = vec![spare("self".into())];
    for (index, param) in arrow.params().enumerate() {
        let Some(ty) = param.annotation() else {
            params.push(template![param]);
            continue;
        };
        let name = match (param.name(), param.star().map(|star| star.kind())) {
            (Some(name), _) => template![name],
            (None, None) => spare(format!("_{index}")),
            (None, Some(Star)) => spare("args".into()),
            (None, Some(_)) => spare("kwargs".into()),
        };
        params.push(template![param.star(), name, ": ", quoted(cx, &ty)]);
    }
    let unnamed = arrow.params().take_while(is_unnamed).count();
    if unnamed > 0 && arrow.params().all(|param| param.token(Slash).is_none()) {
        params.insert(1 + unnamed, template!["/"]);
    }
    let base = generated::typing(tree, cx, "Protocol");
    let method = template!["def __call__(", join(params, ", "), ") -> ", quoted(cx, result), ": ..."];
    template!["class ", name, "(", base, "):", tree.newline(), "    ", method, tree.newline()]
}
