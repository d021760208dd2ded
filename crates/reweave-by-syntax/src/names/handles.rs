//! Scopes, symbols and occurrences, as small handles into [`Names`].

use std::fmt;
use std::hash::{Hash, Hasher};

use rowan::TextRange;
use rowan::ast::AstNode;

use super::{BindingKind, MODULE, Names, OccurrenceData, Role, ScopeData, ScopeKind, SymbolData};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken, ast};

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident: $table:ident[$data:ty];)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'a> {
            names: &'a Names,
            id: u32,
        }

        impl<'a> $name<'a> {
            pub(super) fn new(names: &'a Names, id: u32) -> Self {
                Self { names, id }
            }

            fn data(self) -> &'a $data {
                &self.names.$table[self.id as usize]
            }
        }

        impl PartialEq for $name<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id && std::ptr::eq(self.names, other.names)
            }
        }

        impl Eq for $name<'_> {}

        impl Hash for $name<'_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.id.hash(state);
            }
        }

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.data().fmt(f)
            }
        }
    )*};
}

handles! {
    /// A namespace.
    Scope: scopes[ScopeData];
    /// A variable: one name in the scope that owns it.
    Symbol: symbols[SymbolData];
    /// One place where a variable is read, bound, or declared `global` or `nonlocal`.
    Occurrence: occurrences[OccurrenceData];
}

impl<'a> Scope<'a> {
    /// What makes this scope.
    pub fn kind(self) -> ScopeKind {
        self.data().kind
    }

    /// The scope around this one.
    pub fn parent(self) -> Option<Self> {
        (self.id != MODULE).then(|| Self::new(self.names, self.data().parent))
    }

    /// This scope and those around it, up to the module.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |scope| scope.parent())
    }

    /// The module, `def`, class, lambda, comprehension or `type` statement that makes this scope.
    pub fn node(self) -> SyntaxNode {
        if self.id == MODULE {
            return self.names.root.clone();
        }
        // Such a node has several children, so none of them covers its range.
        let covering = self.names.root.covering_element(self.data().range);
        covering.into_node().unwrap_or_else(|| self.names.root.clone())
    }

    /// The variable of this name that this scope itself owns.
    pub fn symbol(self, name: &str) -> Option<Symbol<'a>> {
        let word = self.names.words.get(&*self.names.canonical(name, self.id))?;
        Some(Symbol::new(self.names, *self.names.by_name.get(&(self.id, *word))?))
    }

    /// The variables that this scope owns, in the order of their first bindings.
    pub fn symbols(self) -> impl Iterator<Item = Symbol<'a>> {
        self.data().symbols.iter().map(move |&id| Symbol::new(self.names, id))
    }
}

impl<'a> Symbol<'a> {
    /// The name at run time: normalised, and mangled if it is private to a class.
    pub fn name(self) -> &'a str {
        &self.names.spellings[self.data().word as usize]
    }

    /// The scope that owns it.
    pub fn scope(self) -> Scope<'a> {
        Scope::new(self.names, self.data().scope)
    }

    /// Every place that means this variable, in source order. These are what a rename changes.
    pub fn occurrences(self) -> impl ExactSizeIterator<Item = Occurrence<'a>> {
        self.data().occurrences.iter().map(move |&id| Occurrence::new(self.names, id))
    }

    /// The places that bind it, in source order. There is at least one.
    pub fn bindings(self) -> impl ExactSizeIterator<Item = Occurrence<'a>> {
        self.data().bindings.iter().map(move |&id| Occurrence::new(self.names, id))
    }

    /// The places that read it, in source order.
    pub fn reads(self) -> impl Iterator<Item = Occurrence<'a>> {
        self.occurrences().filter(|occurrence| occurrence.is_read())
    }

    /// The place that binds it, if there is only one.
    pub fn only_binding(self) -> Option<Occurrence<'a>> {
        self.bindings().next().filter(|_| self.bindings().len() == 1)
    }

    /// What it holds, if every binding imports the same thing. See [`Occurrence::import_path`].
    pub fn import_path(self) -> Option<String> {
        self.data().import_path.clone()
    }

    pub(super) fn common_import_path(self) -> Option<String> {
        let mut paths = self.bindings().map(Occurrence::import_path);
        let first = paths.next()??;
        paths.all(|path| path.as_ref() == Some(&first)).then_some(first)
    }
}

impl<'a> Occurrence<'a> {
    /// The name at run time: normalised, and mangled if it is private to a class.
    pub fn name(self) -> &'a str {
        &self.names.spellings[self.data().word as usize]
    }

    /// Where the identifier is.
    pub fn range(self) -> TextRange {
        self.data().range
    }

    /// The identifier.
    pub fn token(self) -> SyntaxToken {
        self.names.root.covering_element(self.range()).into_token().expect("an occurrence is one token")
    }

    /// The scope that it is written in, which need not own the variable.
    pub fn scope(self) -> Scope<'a> {
        Scope::new(self.names, self.data().scope)
    }

    /// The variable, unless nothing in the file binds it.
    pub fn symbol(self) -> Option<Symbol<'a>> {
        self.data().symbol.map(|id| Symbol::new(self.names, id))
    }

    /// Whether it is an expression that reads the variable.
    pub fn is_read(self) -> bool {
        self.data().role == Role::Read
    }

    /// Whether it is in a `global` or `nonlocal` statement.
    pub fn is_declaration(self) -> bool {
        matches!(self.data().role, Role::Global | Role::Nonlocal)
    }

    /// How it binds the variable, if it does.
    pub fn binding_kind(self) -> Option<BindingKind> {
        match self.data().role {
            Role::Bind(kind) => Some(kind),
            _ => None,
        }
    }

    /// For a binding, the node that binds: a statement, a clause, a parameter, an [`Alias`](ast::Alias), a
    /// pattern or a walrus. For a read, its [`Name`](ast::Name).
    pub fn node(self) -> SyntaxNode {
        use SyntaxKind::{List, Name, Paren, Starred, Tuple};
        let is_target = |node: &SyntaxNode| matches!(node.kind(), Name | Tuple | List | Paren | Starred);
        let found = self.token().parent_ancestors().find(|node| self.is_read() || !is_target(node));
        found.expect("the module is no target")
    }

    /// For an import, the dotted path of what it binds: `a` for `import a.b`, `a.b` for `import a.b as c` and
    /// for `from a import b`. A relative path starts with its dots.
    pub fn import_path(self) -> Option<String> {
        self.binding_kind().filter(|&kind| kind == BindingKind::Import)?;
        let alias = ast::Alias::cast(self.node())?;
        if let Some(from) = alias.parent::<ast::ImportFrom>() {
            let module = from.module()?.path();
            let dot = if module.ends_with('.') { "" } else { "." };
            Some(format!("{module}{dot}{}", alias.path()))
        } else if alias.as_name().is_some() {
            Some(alias.path())
        } else {
            Some(alias.name()?.text().to_owned())
        }
    }
}
