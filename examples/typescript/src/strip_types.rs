//! Deletes what only the type checker reads. As with Node's own type stripping, an import or export of a
//! type must say `type`.

use oxc_ast::AstKind;
use oxc_ast::ast::{Class, ClassElement, Declaration};
use oxc_span::{GetSpan, Span};
use reweave::Context;

use crate::front_end::{Oxc, Tree};

const MODIFIERS: [&str; 6] = ["public", "protected", "private", "readonly", "override", "abstract"];

pub(crate) fn strip_types(tree: &Tree, cx: &mut Context<Oxc>) {
    tree.each_node(|node| {
        let span = node.span();
        match node {
            // A statement leaves a `;`, so that its neighbours do not run together.
            _ if is_only_for_types(node) => _ = cx.overwrite(span, ";"),
            AstKind::TSTypeAnnotation(_)
            | AstKind::TSTypeParameterDeclaration(_)
            | AstKind::TSTypeParameterInstantiation(_) => _ = cx.delete(span),
            AstKind::TSAsExpression(cast) => _ = cx.overwrite(span, cast.expression.span()),
            AstKind::TSSatisfiesExpression(cast) => _ = cx.overwrite(span, cast.expression.span()),
            AstKind::TSNonNullExpression(cast) => _ = cx.overwrite(span, cast.expression.span()),
            AstKind::TSTypeAssertion(cast) => _ = cx.overwrite(span, cast.expression.span()),
            AstKind::TSThisParameter(_) => delete_item(span, cx),
            AstKind::ImportSpecifier(item) if item.import_kind.is_type() => delete_item(span, cx),
            AstKind::ExportSpecifier(item) if item.export_kind.is_type() => delete_item(span, cx),
            AstKind::FormalParameter(it) if it.accessibility.is_some() || it.readonly => {
                cx.error(span, "this example does not lower parameter properties");
            }
            AstKind::FormalParameter(it) if it.optional => delete_sign_after(it.pattern.span(), cx),
            AstKind::VariableDeclarator(it) if it.definite => delete_sign_after(it.id.span(), cx),
            AstKind::TSNamespaceDeclaration(_) => cx.error(span, "this example does not lower namespaces"),
            AstKind::Class(class) => strip_class(class, cx),
            _ => {}
        }
    });
}

fn is_only_for_types(node: AstKind<'_>) -> bool {
    match node {
        AstKind::TSInterfaceDeclaration(_)
        | AstKind::TSTypeAliasDeclaration(_)
        | AstKind::TSExternalModuleDeclaration(_)
        | AstKind::TSGlobalDeclaration(_) => true,
        AstKind::TSNamespaceDeclaration(it) => it.declare,
        AstKind::VariableDeclaration(it) => it.declare,
        AstKind::Class(it) => it.declare,
        AstKind::TSEnumDeclaration(it) => it.declare,
        AstKind::Function(it) => it.body.is_none() && it.id.is_some(),
        AstKind::ImportDeclaration(it) => it.import_kind.is_type(),
        AstKind::ExportNamedDeclaration(it) => it.export_kind.is_type(),
        AstKind::ExportFromDeclaration(it) => it.export_kind.is_type(),
        AstKind::ExportDeclaration(it) => match &it.declaration {
            Declaration::TSEnumDeclaration(_) | Declaration::ClassDeclaration(_) => it.declaration.declare(),
            other => other.is_typescript_syntax(),
        },
        _ => false,
    }
}

fn strip_class(class: &Class<'_>, cx: &mut Context<Oxc>) {
    let head = Span::new(class.span.start, class.id.as_ref().map_or(class.span.start, |id| id.span.start));
    delete_modifiers(head, cx);
    if let (Some(first), Some(last)) = (class.implements.first(), class.implements.last()) {
        let keyword = cx.text()[..first.span.start as usize].rfind("implements").unwrap_or_default();
        cx.delete(keyword as u32..last.span.end);
    }
    for element in &class.body.body {
        let (key, has_sign) = match element {
            ClassElement::PropertyDefinition(it) if !it.declare => {
                (it.key.span(), it.optional || it.definite)
            }
            ClassElement::MethodDefinition(it) => (it.key.span(), it.optional),
            ClassElement::AccessorProperty(it) => (it.key.span(), it.definite),
            ClassElement::StaticBlock(_) => continue,
            _ => (Span::default(), false),
        };
        if key.is_empty() || element.is_typescript_syntax() {
            cx.overwrite(element.span(), ";");
        } else {
            delete_modifiers(Span::new(element.span().start, key.start), cx);
            if has_sign {
                delete_sign_after(key, cx);
            }
        }
    }
}

// The tree has no ranges for commas, modifiers, `?` and `!`, so these find them in the text.

fn delete_item(item: Span, cx: &mut Context<Oxc>) {
    let rest = cx.text()[item.end as usize..].trim_start();
    let end = rest.strip_prefix(',').map_or(item.end, |after| (cx.text().len() - after.len()) as u32);
    cx.delete(item.start..end);
}

fn delete_sign_after(name: Span, cx: &mut Context<Oxc>) {
    if let Some(sign) = cx.text()[name.end as usize..].find(['?', '!']).map(|at| name.end as usize + at) {
        cx.delete(sign..sign + 1);
    }
}

fn delete_modifiers(within: Span, cx: &mut Context<Oxc>) {
    let mut start = within.start as usize;
    for word in cx.text_of(within).split_inclusive(char::is_whitespace) {
        if MODIFIERS.contains(&word.trim_end()) {
            cx.delete(start..start + word.len());
        }
        start += word.len();
    }
}
