//! The passes that write something. They know nothing of each other, nor of the types that are being
//! stripped from the text that they quote.

use oxc_ast::AstKind;
use oxc_ast::ast::{Statement, TSEnumMemberName};
use oxc_span::GetSpan;
use reweave::{Context, Need, Place, template};

use crate::front_end::{Oxc, Tree};

// ANCHOR: enums
/// Lowers `enum E { A, B = A + 2 }` to
///
/// ```js
/// var E = {}; { const A = __member(E, "A", 0); const B = __member(E, "B", A + 2); }
/// ```
pub(crate) fn enums(tree: &Tree, cx: &mut Context<Oxc>) {
    tree.each_node(|node| {
        let AstKind::TSEnumDeclaration(declaration) = node else { return };
        let (name, define) = (declaration.id.span, cx.shared_name("__member"));
        let helper = Need::new("member", format!("function {define}{MEMBER}"));
        let (mut lowered, mut next) = (template!["var ", name, " = {}; {"], template!["0"]);
        for member in &declaration.body.members {
            let TSEnumMemberName::Identifier(key) = &member.id else {
                return cx.error(member.span, "this example lowers only members that are identifiers");
            };
            let value = member.initializer.as_ref().map_or(next, |value| template![value.span()]);
            let arguments = template![name, ", \"", key.span, "\", ", value];
            lowered.push(template![helper, " const ", key.span, " = ", define, "(", arguments, ");"]);
            next = template![key.span, " + 1"];
        }
        cx.replace(declaration.span, template![lowered, " }"]);
    });
}
// ANCHOR_END: enums

/// A number also leads back to its name.
const MEMBER: &str = r#"(all, key, value) {
  if (typeof value === "number") all[value] = key;
  return (all[key] = value);
}
"#;

/// Moves the imports to the top, where they take effect anyway.
pub(crate) fn hoist_imports(tree: &Tree, cx: &mut Context<Oxc>) {
    for statement in &tree.borrow_dependent().body {
        if let Statement::ImportDeclaration(import) = statement
            && import.import_kind.is_value()
        {
            // The `;` keeps the neighbours apart where they rely on a line break.
            cx.hoist_with(import.span, Place::preamble(), template![import.span, "\n"], ";");
        }
    }
}
