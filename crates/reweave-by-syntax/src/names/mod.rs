//! Scopes, bindings, and what each name refers to.
//!
//! ```
//! use reweave_by_syntax::names::{BindingKind, Names, ScopeKind};
//! use reweave_by_syntax::{Mode, ast, parse};
//!
//! let parsed = parse("import math as m\ndef f(x):\n    return m.exp2(x)\n", Mode::By);
//! let names = Names::new(&parsed);
//! let [m, x] = [0, 1].map(|n| names.resolve(&parsed.nodes::<ast::Name>().nth(n).unwrap().ident()).unwrap());
//!
//! assert_eq!(m.import_path().as_deref(), Some("math"));
//! assert_eq!(x.scope().kind(), ScopeKind::Function);
//! assert_eq!(x.bindings().next().unwrap().binding_kind(), Some(BindingKind::Parameter));
//! ```
//!
//! The rules are Python's static ones, with its normalisation of identifiers (NFKC) and its mangling of
//! `__private` names. A class body looks its names up at run time; here, reads up to and including the first
//! statement that gives a name a value resolve outward, and later ones to the class's own. For a compound
//! statement, that is its header.

mod collect;
mod handles;
mod resolve;

use rowan::ast::AstNode;
use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

pub use crate::identifier::normalize;
use crate::{Parse, SyntaxNode, SyntaxToken, ast};
pub use handles::{Occurrence, Scope, Symbol};

/// The resolved names of one file. Building it takes one walk of the tree.
#[derive(Debug)]
pub struct Names {
    root: SyntaxNode,
    /// Parents come before their children, and the module is first.
    scopes: Vec<ScopeData>,
    /// In source order.
    occurrences: Vec<OccurrenceData>,
    symbols: Vec<SymbolData>,
    spellings: Vec<Box<str>>,
    words: FxHashMap<Box<str>, Word>,
    by_name: FxHashMap<(ScopeId, Word), SymbolId>,
    bound: FxHashSet<Word>,
    /// The offsets at which the scope changes, in order.
    regions: Vec<(TextSize, ScopeId)>,
    has_star_import: bool,
}

impl Names {
    /// Resolves every name in a tree, which may have errors.
    pub fn new(parsed: &Parse) -> Self {
        let mut names = collect::collect(parsed.syntax());
        resolve::resolve(&mut names);
        names
    }

    /// The variable that an identifier reads, binds or declares.
    ///
    /// There is none for a builtin or another name that nothing in the file binds, nor for an identifier
    /// that is no variable, such as an attribute.
    pub fn resolve(&self, ident: &SyntaxToken) -> Option<Symbol<'_>> {
        self.occurrence(ident)?.symbol()
    }

    /// What is known of an identifier, if it is a variable.
    pub fn occurrence(&self, ident: &SyntaxToken) -> Option<Occurrence<'_>> {
        self.occurrences_in(ident.text_range()).next()
    }

    /// Every variable written within a range, in source order.
    pub fn occurrences_in(&self, range: TextRange) -> impl Iterator<Item = Occurrence<'_>> {
        let first_from = |offset| self.occurrences.partition_point(|it| it.range.start() < offset);
        (first_from(range.start())..first_from(range.end())).map(|id| Occurrence::new(self, id as u32))
    }

    /// The scope of the file.
    pub fn module(&self) -> Scope<'_> {
        Scope::new(self, MODULE)
    }

    /// Every scope, outer before inner.
    pub fn scopes(&self) -> impl Iterator<Item = Scope<'_>> {
        (0..self.scopes.len() as u32).map(|id| Scope::new(self, id))
    }

    /// The scope in which a node is evaluated. For a `def` or a default that is the one around the function,
    /// and for its [`Block`](ast::Block) the function's own.
    pub fn scope_of(&self, node: &SyntaxNode) -> Scope<'_> {
        let range = node.text_range();
        let mut id = self.regions[self.regions.partition_point(|&(start, _)| start <= range.start()) - 1].1;
        while id != MODULE && range.contains_range(self.scopes[id as usize].range) {
            id = self.scopes[id as usize].parent;
        }
        Scope::new(self, id)
    }

    /// Whether any scope of the file has a variable of this name.
    pub fn is_bound_anywhere(&self, name: &str) -> bool {
        self.words.get(&*self.canonical(name, MODULE)).is_some_and(|word| self.bound.contains(word))
    }

    /// Whether the file has a `from ... import *`, which may bind any name.
    pub fn has_star_import(&self) -> bool {
        self.has_star_import
    }

    /// What a name or a dotted name stands for, if imports alone decide it: `typing.Any` for `t.Any` after
    /// `import typing as t`. A name that nothing can bind is in `builtins`.
    pub fn qualified_name(&self, name: &ast::Expr) -> Option<String> {
        self.qualified_up_to(&name.last_name()?)
    }

    /// The same for what a trailer applies to: `typing.Callable` for the subscript in `Callable[..., int]`.
    pub fn qualified_receiver(&self, trailer: &ast::Trailer) -> Option<String> {
        self.qualified_up_to(&trailer.receiver_name()?)
    }

    fn qualified_up_to(&self, last: &SyntaxToken) -> Option<String> {
        let mut parts: Vec<_> = last.parent()?.siblings(rowan::Direction::Prev).collect();
        // A bare name's siblings are no part of it.
        parts.truncate(parts.iter().position(|part| ast::Name::can_cast(part.kind()))? + 1);
        let head = parts.pop()?.first_token()?;
        let mut path = match self.resolve(&head) {
            Some(symbol) => symbol.import_path()?,
            None if self.has_star_import => return None,
            None => format!("builtins.{}", head.text()),
        };
        for attribute in parts.iter().rev() {
            path.push('.');
            path.push_str(attribute.last_token()?.text());
        }
        Some(path)
    }
}

/// What makes a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ScopeKind {
    /// The file.
    Module,
    /// The parameters and body of a `def`.
    Function,
    /// The parameters and body of a lambda.
    Lambda,
    /// The body of a class.
    Class,
    /// A comprehension or generator, but for its first iterable.
    Comprehension,
    /// Between a generic `def`, `class` or `type` statement and what surrounds it.
    TypeParams,
}

/// How a name is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BindingKind {
    /// By `=`, with or without an annotation, `let`, `class` or `newtype`.
    Assignment,
    /// By `+=` or the like, which also reads it.
    AugmentedAssignment,
    /// By an annotation without a value, which only makes it local.
    Annotation,
    /// By `del`, which only makes it local.
    Deletion,
    /// By `:=`.
    Walrus,
    /// As the target of `for`, `with` or `except`, or in a pattern.
    Target,
    /// By `import` or `from ... import`.
    Import,
    /// By `def`.
    Function,
    /// By `class` or `protocol`.
    Class,
    /// By a `type` statement.
    TypeAlias,
    /// As a parameter of a `def` or a lambda.
    Parameter,
    /// As a type parameter.
    TypeParam,
}

type ScopeId = u32;
type SymbolId = u32;
type OccurrenceId = u32;
/// An index into `spellings`.
type Word = u32;

const MODULE: ScopeId = 0;

#[derive(Debug)]
struct ScopeData {
    kind: ScopeKind,
    /// The module is its own parent.
    parent: ScopeId,
    /// Of the node that makes the scope.
    range: TextRange,
    /// The name of the innermost class, with which private names are mangled.
    class: Option<Word>,
    symbols: Vec<SymbolId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Read,
    Bind(BindingKind),
    Global,
    Nonlocal,
}

#[derive(Debug)]
struct OccurrenceData {
    range: TextRange,
    word: Word,
    role: Role,
    scope: ScopeId,
    /// Where the statement or header that holds it ends.
    statement_end: TextSize,
    symbol: Option<SymbolId>,
}

#[derive(Debug)]
struct SymbolData {
    word: Word,
    scope: ScopeId,
    /// The end of the first statement that gives it a value.
    has_value_from: Option<TextSize>,
    occurrences: Vec<OccurrenceId>,
    bindings: Vec<OccurrenceId>,
    import_path: Option<String>,
}
