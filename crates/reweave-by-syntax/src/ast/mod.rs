//! Typed views of the tree's nodes.
//!
//! Every type here is an [`AstNode`] and prints as its source text. Accessors return `Option`, as a tree
//! with errors may lack any part. A name that is an expression is a [`Name`] node; any other (of a `def`, a
//! parameter, an attribute, an import) is a bare `Ident` token.

use rowan::ast::AstNode;

use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

/// Declares a struct for each node, with its accessors. An accessor names one of the functions in `find`.
macro_rules! nodes {
    ($(
        $(#[$doc:meta])*
        $name:ident $(| $also:ident)? {
            $($(#[$field_doc:meta])* $field:ident: $ty:ty = $find:ident($($kind:ident)|*);)*
        }
    )*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(SyntaxNode);

        impl AstNode for $name {
            type Language = $crate::PyLanguage;

            fn can_cast(kind: SyntaxKind) -> bool {
                matches!(kind, SyntaxKind::$name $(| SyntaxKind::$also)?)
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                Self::can_cast(node.kind()).then_some(Self(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }

        impl $name {
            $($(#[$field_doc])*
            pub fn $field(&self) -> $ty {
                find::$find(&self.0 $(, SyntaxKind::$kind)*)
            })*
        }

        common!($name);
    )*};
}

/// Declares an enum over node types.
macro_rules! choices {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("See [`", stringify!($variant), "`].")] $variant($variant),)*
        }

        impl AstNode for $name {
            type Language = $crate::PyLanguage;

            fn can_cast(kind: SyntaxKind) -> bool {
                $($variant::can_cast(kind))||*
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                let kind = node.kind();
                $(if $variant::can_cast(kind) {
                    return $variant::cast(node).map(Self::$variant);
                })*
                None
            }

            fn syntax(&self) -> &SyntaxNode {
                match self {
                    $(Self::$variant(node) => node.syntax(),)*
                }
            }
        }

        $(impl From<$variant> for $name {
            fn from(node: $variant) -> Self {
                Self::$variant(node)
            }
        })*

        common!($name);
    )*};
}

macro_rules! common {
    ($name:ident) => {
        impl $name {
            /// Where this node is in the text.
            pub fn range(&self) -> $crate::TextRange {
                self.syntax().text_range()
            }

            /// The first token of this kind that is directly in this node.
            pub fn token(&self, kind: SyntaxKind) -> Option<SyntaxToken> {
                find::token(self.syntax(), kind)
            }

            /// The node around this one, if it is an `N`.
            pub fn parent<N: AstNode<Language = $crate::PyLanguage>>(&self) -> Option<N> {
                self.syntax().parent().and_then(N::cast)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self.syntax(), f)
            }
        }
    };
}

mod expressions;
mod find;
mod patterns;
mod statements;

pub use expressions::*;
pub use find::Tokens;
pub use patterns::*;
pub use rowan::ast::AstChildren;
pub use statements::*;
