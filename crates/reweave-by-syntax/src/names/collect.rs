//! Finds the scopes, and each variable with its role and the scope that it is written in.
//!
//! The walk is over the green tree, which allocates nothing for a node, and keeps its own stack.

use std::borrow::Cow;

use rowan::{GreenNodeData, NodeOrToken, TextRange, TextSize};

use super::{
    BindingKind, MODULE, Names, OccurrenceData, Role, ScopeData, ScopeId, ScopeKind, Word, normalize,
};
use crate::SyntaxKind::{self, *};
use crate::SyntaxNode;

pub(super) fn collect(root: SyntaxNode) -> Names {
    let range = root.text_range();
    let module =
        ScopeData { kind: ScopeKind::Module, parent: MODULE, range, class: None, symbols: Vec::new() };
    let mut names = Names {
        root: root.clone(),
        scopes: vec![module],
        occurrences: Vec::new(),
        symbols: Vec::new(),
        spellings: Vec::new(),
        words: Default::default(),
        by_name: Default::default(),
        bound: Default::default(),
        regions: vec![(0.into(), MODULE)],
        has_star_import: false,
    };
    let green = root.green();
    let mut stack = vec![Frame::new(&green, range, MODULE, Role::Read, range.end())];
    let mut offset = TextSize::default();
    while let Some(frame) = stack.last_mut() {
        match frame.children.next() {
            Some(NodeOrToken::Node(node)) => {
                let child = names.enter(frame, node, TextRange::at(offset, node.text_len()));
                stack.push(child);
            }
            Some(NodeOrToken::Token(token)) => {
                let range = TextRange::at(offset, token.text_len());
                offset = range.end();
                names.token(frame, SyntaxKind::from_raw(token.kind()), token.text(), range);
            }
            None => drop(stack.pop()),
        }
    }
    names
}

/// A node whose children are being walked.
struct Frame<'a> {
    node: &'a GreenNodeData,
    children: rowan::Children<'a>,
    kind: SyntaxKind,
    range: TextRange,
    scope: ScopeId,
    /// Of a name that is this node, or that it unpacks into.
    role: Role,
    statement_end: TextSize,
    /// The last token directly in the node so far, but for trivia.
    previous: Option<SyntaxKind>,
    /// In a `def`, its own scope once it is made.
    body: Option<ScopeId>,
    /// In a class, its name once it is seen.
    class: Option<Word>,
    /// In a comprehension, until its first `for` is entered; then in that.
    first_for: bool,
}

impl<'a> Frame<'a> {
    fn new(
        node: &'a GreenNodeData,
        range: TextRange,
        scope: ScopeId,
        role: Role,
        statement_end: TextSize,
    ) -> Self {
        Self {
            node,
            children: node.children(),
            kind: SyntaxKind::from_raw(node.kind()),
            range,
            scope,
            role,
            statement_end,
            previous: None,
            body: None,
            class: None,
            first_for: false,
        }
    }

    fn has(&self, kind: SyntaxKind) -> bool {
        self.node.children().any(|child| child.kind() == kind.to_raw())
    }

    /// The role of a child node.
    fn role_of(&self, child: TextRange) -> Role {
        Role::Bind(match (self.kind, self.previous) {
            // `(x): int` only annotates an expression.
            (Paren, _) if self.role == Role::Bind(BindingKind::Annotation) => return Role::Read,
            (Tuple | List | Paren | Starred, _) => return self.role,
            (Assign, _) if child.end() < self.range.end() => BindingKind::Assignment,
            (AnnAssign, None) if self.has(Eq) => BindingKind::Assignment,
            (AnnAssign, None) => BindingKind::Annotation,
            (AugAssign, None) => BindingKind::AugmentedAssignment,
            (Let, Some(LetKw)) | (ClassVar, Some(ClassKw)) | (NewType, Some(NewtypeKw)) => {
                BindingKind::Assignment
            }
            (TypeAlias, Some(TypeKw)) => BindingKind::TypeAlias,
            (Walrus, None) => BindingKind::Walrus,
            (Delete, _) => BindingKind::Deletion,
            (For | ForClause, Some(ForKw)) | (WithItem, Some(AsKw)) => BindingKind::Target,
            _ => return Role::Read,
        })
    }

    /// The role of an identifier directly in this node, if it is a variable.
    fn role_of_ident(&self, text: &str) -> Option<Role> {
        Some(Role::Bind(match (self.kind, self.previous) {
            (Name, _) => return Some(self.role),
            (Global, _) => return Some(Role::Global),
            (Nonlocal, _) => return Some(Role::Nonlocal),
            (FunctionDef, _) => BindingKind::Function,
            (ClassDef, _) => BindingKind::Class,
            (Parameter, _) => BindingKind::Parameter,
            (TypeParam, _) => BindingKind::TypeParam,
            (Except | AsPattern, _) => BindingKind::Target,
            (CapturePattern | StarPattern, _) if text != "_" => BindingKind::Target,
            (Alias, Some(AsKw)) => BindingKind::Import,
            (Alias, None) if !self.has(AsKw) => BindingKind::Import,
            _ => return None,
        }))
    }

    /// Where the part before the first block ends.
    fn header_end(&self) -> TextSize {
        let header = self
            .node
            .children()
            .take_while(|child| !matches!(SyntaxKind::from_raw(child.kind()), Block | Case));
        self.range.start() + header.map(|child| child.text_len()).sum::<TextSize>()
    }
}

impl Names {
    fn enter<'a>(&mut self, parent: &mut Frame<'a>, node: &'a GreenNodeData, range: TextRange) -> Frame<'a> {
        let kind = SyntaxKind::from_raw(node.kind());
        let scope = self.scope_of_child(parent, kind);
        let mut frame = Frame::new(node, range, scope, parent.role_of(range), parent.statement_end);
        match kind {
            Lambda => frame.scope = self.add_scope(ScopeKind::Lambda, &frame),
            Comprehension => {
                frame.scope = self.add_scope(ScopeKind::Comprehension, &frame);
                frame.first_for = true;
            }
            ForClause => frame.first_for = std::mem::take(&mut parent.first_for),
            Branch | While | For | With | Except | Match | Case => frame.statement_end = frame.header_end(),
            _ if matches!(parent.kind, Module | Block) => frame.statement_end = range.end(),
            _ => {}
        }
        frame
    }

    fn scope_of_child(&mut self, parent: &mut Frame<'_>, child: SyntaxKind) -> ScopeId {
        let around = |scope: ScopeId| self.scopes[scope as usize].parent;
        match (parent.kind, child) {
            (_, TypeParams) => {
                parent.scope = self.add_scope(ScopeKind::TypeParams, parent);
                parent.scope
            }
            (FunctionDef, Parameters | Block) => {
                let body = parent.body.unwrap_or_else(|| self.add_scope(ScopeKind::Function, parent));
                *parent.body.insert(body)
            }
            (ClassDef, Block) => self.add_scope(ScopeKind::Class, parent),
            (Parameter, _) => {
                // Annotations see the function's type parameters, and defaults do not.
                let header = around(parent.scope);
                let is_own = self.scopes[header as usize].range == self.scopes[parent.scope as usize].range;
                if is_own && parent.previous == Some(Eq) { around(header) } else { header }
            }
            (ForClause, _) if parent.first_for && parent.previous == Some(InKw) => around(parent.scope),
            _ => parent.scope,
        }
    }

    fn add_scope(&mut self, kind: ScopeKind, owner: &Frame<'_>) -> ScopeId {
        let class = owner.class.or(self.scopes[owner.scope as usize].class);
        self.scopes.push(ScopeData {
            kind,
            parent: owner.scope,
            range: owner.range,
            class,
            symbols: Vec::new(),
        });
        self.scopes.len() as u32 - 1
    }

    fn token(&mut self, frame: &mut Frame<'_>, kind: SyntaxKind, text: &str, range: TextRange) {
        if kind.is_trivia() {
            return;
        }
        if self.regions.last().is_some_and(|&(_, scope)| scope != frame.scope) {
            self.regions.push((range.start(), frame.scope));
        }
        if kind == Ident
            && let Some(role) = frame.role_of_ident(text)
        {
            let (scope, statement_end) = (frame.scope, frame.statement_end);
            let word = self.intern(self.canonical(text, scope));
            self.occurrences.push(OccurrenceData { range, word, role, scope, statement_end, symbol: None });
            if frame.kind == ClassDef {
                frame.class = Some(self.intern(self.canonical(text, MODULE)));
            }
        }
        self.has_star_import |= frame.kind == ImportFrom && kind == Star;
        frame.previous = Some(kind);
    }

    /// The name under which Python files an identifier that is written in this scope.
    pub(super) fn canonical<'t>(&self, text: &'t str, scope: ScopeId) -> Cow<'t, str> {
        let name = normalize(text);
        if name.starts_with("__")
            && !name.ends_with("__")
            && let Some(class) = self.scopes[scope as usize].class
            && let class = self.spellings[class as usize].trim_start_matches('_')
            && !class.is_empty()
        {
            return format!("_{class}{name}").into();
        }
        name
    }

    fn intern(&mut self, name: Cow<'_, str>) -> Word {
        if let Some(&word) = self.words.get(&*name) {
            return word;
        }
        let word = self.spellings.len() as u32;
        self.spellings.push(Box::from(&*name));
        self.words.insert(name.into(), word);
        word
    }
}
