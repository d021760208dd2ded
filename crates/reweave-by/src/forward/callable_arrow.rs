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
use reweave_by_syntax::SyntaxKind::{Comma, LParen, RParen, Slash, Star, ThinArrow};
use reweave_by_syntax::ast::{self, ArrowParam, Expr};
use reweave_by_syntax::names::normalize;
use reweave_by_syntax::{AstNode, SyntaxToken};
use rustc_hash::{FxHashMap, FxHashSet};

use super::applied_types::{Role, apply, variable};
use super::hoisting::{quoted, spelling, stand_in};
use super::{generated, suppressions};
use crate::as_written::{ARROW, Part, class_name};
use crate::layout::{between, padded};
use crate::{By, Reader, Tree};

pub(super) struct CallableArrow;

impl Pass<By> for CallableArrow {
    fn name(&self) -> &str {
        "callable-arrow"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let (mut protocols, mut generic) = (FxHashMap::default(), FxHashMap::default());
        for arrow in tree.nodes::<ast::Arrow>() {
            if !Expr::from(arrow.clone()).is_in_type_position() {
                cx.error(&arrow, "an arrow can only be written where a type is, such as in an annotation");
            }
            if arrow.result().is_none() {
                continue;
            } else if !needs_protocol(&arrow) {
                let callable = callable(&arrow, tree, cx);
                cx.replace(&arrow, callable);
            } else if cx.env().reader() != Reader::Interpreter && !arrow.params().any(|it| is_unpacked(&it)) {
                let name = generic.entry(class_for_checkers(&arrow, cx)).or_insert_with_key(|wanted| {
                    let name = generated::fresh(tree, cx, wanted);
                    generic_protocol(&name, &arrow, tree, cx);
                    name
                });
                apply(name, arrow.syntax(), &types(&arrow).collect::<Vec<_>>(), tree, cx);
            } else {
                let (number, mut hoisted) = (protocols.len() + 1, Vec::new());
                let name = protocols.entry(spelling(arrow.syntax())).or_insert_with(|| {
                    let name = generated::fresh(tree, cx, &format!("_Callable_{number}"));
                    let quoted = types(&arrow).map(|ty| quoted(cx, &ty)).collect();
                    let comment = suppressions::following(arrow.range(), tree, cx);
                    protocol(&name, Template::new(), quoted, comment, &arrow, tree, cx);
                    hoisted.extend(types(&arrow).map(|ty| ty.range()));
                    name
                });
                stand_in(arrow.syntax(), name, &hoisted, cx);
            }
        }
    }
}

pub(super) fn needs_protocol(arrow: &ast::Arrow) -> bool {
    !arrow.params().all(|param| is_unnamed(&param))
}

/// Whether a parameter's type is one like `*Ts`, `Unpack[Options]` or `P.args`, which no type variable can hold.
fn is_unpacked(param: &ArrowParam) -> bool {
    param.annotation().filter(|_| param.star().is_some()).is_some_and(|ty| {
        let head = ast::Chain::cast(ty.syntax().clone()).and_then(|it| it.last_trailer()?.receiver_name());
        let mut words = head.into_iter().chain(ty.last_name());
        matches!(ty, Expr::Starred(_))
            || words.any(|word| matches!(word.text(), "Unpack" | "args" | "kwargs"))
    })
}

fn class_for_checkers(arrow: &ast::Arrow, cx: &Context<By>) -> String {
    let text = |token: Option<SyntaxToken>| token.map_or("", |token| cx.text_of(token));
    let parts = arrow.params().map(|it| Part {
        sign: text(it.star().or(it.token(Slash))),
        name: text(it.name()),
        has_type: it.annotation().is_some(),
    });
    class_name(ARROW, parts)
}

fn generic_protocol(name: &str, arrow: &ast::Arrow, tree: &Tree, cx: &mut Context<By>) {
    let places = (1..types(arrow).count()).map(|index| (Role::Parameter, index)).chain([(Role::Output, 1)]);
    let variables: Vec<_> = places.map(|(role, index)| variable(role, index, tree, cx)).collect();
    protocol(name, template!["[", join(variables.clone(), ", "), "]"], variables, None, arrow, tree, cx);
}

/// The types of the parameters, and then the result.
fn types(arrow: &ast::Arrow) -> impl Iterator<Item = Expr> {
    arrow.params().filter_map(|param| param.annotation()).chain(arrow.result())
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

/// Adds the class to the preamble. `types` are those of the parameters, and then the result.
fn protocol(
    name: &str,
    brackets: Template,
    types: Vec<Template>,
    comment: Option<Template>,
    arrow: &ast::Arrow,
    tree: &Tree,
    cx: &mut Context<By>,
) {
    let mut types = types.into_iter();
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
        if param.annotation().is_none() {
            params.push(template![param]);
            continue;
        }
        let name = match (param.name(), param.star().map(|star| star.kind())) {
            (Some(name), _) => template![name],
            (None, None) => spare(format!("_{index}")),
            (None, Some(Star)) => spare("args".into()),
            (None, Some(_)) => spare("kwargs".into()),
        };
        params.push(template![param.star(), name, ": ", types.next()]);
    }
    let unnamed = arrow.params().take_while(is_unnamed).count();
    if unnamed > 0 && arrow.params().all(|param| param.token(Slash).is_none()) {
        params.insert(1 + unnamed, template!["/"]);
    }
    let base = generated::typing(tree, cx, "Protocol");
    let method = template!["def __call__(", join(params, ", "), ") -> ", types.next(), ": ...", comment];
    let class =
        template!["class ", name, "(", base, brackets, "):", tree.newline(), "    ", method, tree.newline()];
    cx.insert(Place::preamble(), class.standing_for(arrow));
}
