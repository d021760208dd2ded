//! Statements and their parts.

use super::*;

choices! {
    /// A statement.
    Stmt {
        ExprStmt Assign AugAssign AnnAssign Return Raise Assert Delete Pass Break Continue Global Nonlocal
        Import ImportFrom TypeAlias Let ClassVar NewType If While For Try With Match FunctionDef ClassDef
    }
    /// A `def`, `class` or `protocol`.
    Declaration { FunctionDef ClassDef }
}

nodes! {
    /// A whole file.
    Module {
        /// The statements at the top level.
        statements: AstChildren<Stmt> = all();
    }
    /// The statements after a header's colon, indented or on the same line.
    Block {
        /// The statements directly in the block.
        statements: AstChildren<Stmt> = all();
    }
    /// Text that the parser skipped.
    Error {}
    /// An expression on its own.
    ExprStmt {
        /// The expression.
        value: Option<Expr> = first();
    }
    /// `a = b = value`
    Assign {
        /// What follows the last `=`.
        value: Option<Expr> = last();
    }
    /// `target += value`
    AugAssign {
        /// What is updated.
        target: Option<Expr> = first();
        /// The right side.
        value: Option<Expr> = last();
    }
    /// `target: annotation = value`
    AnnAssign {
        /// What is annotated.
        target: Option<Expr> = first();
        /// The type.
        annotation: Option<Expr> = after(Colon);
        /// The right side.
        value: Option<Expr> = after(Eq);
    }
    /// `return value`
    Return {
        /// What is returned.
        value: Option<Expr> = first();
    }
    /// `raise exception from cause`
    Raise {
        /// What is raised.
        exception: Option<Expr> = after(RaiseKw);
        /// What follows `from`.
        cause: Option<Expr> = after(FromKw);
    }
    /// `assert condition, message`
    Assert {
        /// What is asserted.
        condition: Option<Expr> = after(AssertKw);
        /// What follows the comma.
        message: Option<Expr> = after(Comma);
    }
    /// `del a, b`
    Delete {
        /// What is deleted.
        targets: AstChildren<Expr> = all();
    }
    /// `pass`
    Pass {}
    /// `break`
    Break {}
    /// `continue`
    Continue {}
    /// `global a, b`
    Global {
        /// The declared names.
        names: Tokens = tokens(Ident);
    }
    /// `nonlocal a, b`
    Nonlocal {
        /// The declared names.
        names: Tokens = tokens(Ident);
    }
    /// `import a.b, c as d`
    Import {
        /// The `lazy` before it.
        lazy: Option<SyntaxToken> = token(LazyKw);
        /// The imported modules.
        aliases: AstChildren<Alias> = all();
    }
    /// `from module import a, b as c`
    ImportFrom {
        /// The `lazy` before it.
        lazy: Option<SyntaxToken> = token(LazyKw);
        /// What follows `from`.
        module: Option<ModulePath> = first();
        /// The imported names.
        aliases: AstChildren<Alias> = all();
        /// The `*` that imports everything.
        star: Option<SyntaxToken> = token(Star);
    }
    /// One item of an import: `a.b as c`.
    Alias {
        /// The first identifier.
        name: Option<SyntaxToken> = token(Ident);
        /// What is imported, with its dots and without white space.
        path: String = spelling();
        /// Whether the path has several parts.
        is_dotted: bool = has(Dot);
        /// The name after `as`.
        as_name: Option<SyntaxToken> = name_after(AsKw);
    }
    /// The module of a `from` import: `..a.b`.
    ModulePath {
        /// The path, with its dots and without white space.
        path: String = spelling();
    }
    /// `type Name[T] = value`
    TypeAlias {
        /// The alias.
        name: Option<Name> = after(TypeKw);
        /// The brackets after the name.
        type_params: Option<TypeParams> = first();
        /// The right side.
        value: Option<Expr> = after(Eq);
    }
    /// `let name: annotation = value`
    Let {
        /// The constant.
        name: Option<Name> = after(LetKw);
        /// The type.
        annotation: Option<Expr> = after(Colon);
        /// The right side.
        value: Option<Expr> = after(Eq);
    }
    /// `class name = value`
    ClassVar {
        /// The variable.
        name: Option<Name> = after(ClassKw);
        /// The right side.
        value: Option<Expr> = after(Eq);
    }
    /// `newtype Name = value`
    NewType {
        /// The new type.
        name: Option<Name> = after(NewtypeKw);
        /// The right side.
        value: Option<Expr> = after(Eq);
    }
    /// An `if` with all its `elif`s and its `else`.
    If {
        /// The `if` and each `elif`.
        branches: AstChildren<Branch> = all();
        /// The `else`.
        else_clause: Option<Else> = last();
    }
    /// `if condition: body` or `elif condition: body`
    Branch {
        /// What is tested.
        condition: Option<Expr> = first();
        /// The block.
        body: Option<Block> = first();
    }
    /// `else: body`
    Else {
        /// The block.
        body: Option<Block> = first();
    }
    /// `while condition: body`
    While {
        /// What is tested.
        condition: Option<Expr> = first();
        /// The block.
        body: Option<Block> = first();
        /// The `else`.
        else_clause: Option<Else> = last();
    }
    /// `for target in iterable: body`, or `async for`
    For {
        /// What each item is assigned to.
        target: Option<Expr> = after(ForKw);
        /// What follows `in`.
        iterable: Option<Expr> = after(InKw);
        /// The block.
        body: Option<Block> = first();
        /// The `else`.
        else_clause: Option<Else> = last();
    }
    /// A `try` with all its clauses.
    Try {
        /// The guarded block.
        body: Option<Block> = first();
        /// Each `except`.
        handlers: AstChildren<Except> = all();
        /// The `else`.
        else_clause: Option<Else> = first();
        /// The `finally`.
        finally_clause: Option<Finally> = last();
    }
    /// `except exception as name: body`, or `except*`
    Except {
        /// What is caught.
        exception: Option<Expr> = first();
        /// The name after `as`.
        name: Option<SyntaxToken> = name_after(AsKw);
        /// The block.
        body: Option<Block> = first();
    }
    /// `finally: body`
    Finally {
        /// The block.
        body: Option<Block> = first();
    }
    /// `with items: body`, or `async with`
    With {
        /// The context managers.
        items: AstChildren<WithItem> = all();
        /// The block.
        body: Option<Block> = first();
    }
    /// `value as target`
    WithItem {
        /// The context manager.
        value: Option<Expr> = first();
        /// What follows `as`.
        target: Option<Expr> = after(AsKw);
    }
    /// `match subject:` and its cases.
    Match {
        /// What is matched.
        subject: Option<Expr> = first();
        /// Each `case`.
        cases: AstChildren<Case> = all();
    }
    /// `case pattern if guard: body`
    Case {
        /// The pattern.
        pattern: Option<Pattern> = first();
        /// What follows `if`.
        guard: Option<Expr> = after(IfKw);
        /// The block.
        body: Option<Block> = first();
    }
    /// A `def` or `async def`, from its first decorator.
    FunctionDef {
        /// The decorators, outermost first.
        decorators: AstChildren<Decorator> = all();
        /// The modifiers as written.
        modifiers: AstChildren<Modifier> = all();
        /// The `async`, or else the `def`.
        keyword: Option<SyntaxToken> = either(AsyncKw | DefKw);
        /// The function's name.
        name: Option<SyntaxToken> = token(Ident);
        /// The brackets after the name.
        type_params: Option<TypeParams> = first();
        /// The parentheses.
        parameters: Option<Parameters> = first();
        /// What follows `->`.
        returns: Option<Expr> = after(ThinArrow);
        /// The block.
        body: Option<Block> = last();
    }
    /// A `class` or `protocol`, from its first decorator.
    ClassDef {
        /// The decorators, outermost first.
        decorators: AstChildren<Decorator> = all();
        /// The modifiers as written.
        modifiers: AstChildren<Modifier> = all();
        /// The `class` or `protocol`.
        keyword: Option<SyntaxToken> = either(ClassKw | ProtocolKw);
        /// The class's name.
        name: Option<SyntaxToken> = token(Ident);
        /// The brackets after the name.
        type_params: Option<TypeParams> = first();
        /// The parentheses, with bases and keywords.
        arguments: Option<Arguments> = first();
        /// The block.
        body: Option<Block> = last();
    }
    /// `@value`, without the line break.
    Decorator {
        /// What follows `@`.
        value: Option<Expr> = first();
    }
    /// One word before a declaration, such as `final`, `private`, or `class` in `class def`.
    Modifier {
        /// The word.
        keyword: SyntaxToken = first_token();
    }
    /// The parameters of a `def` with their parentheses, or those of a lambda.
    Parameters {
        /// Each parameter, and each `/` and bare `*`.
        items: AstChildren<Parameter> = all();
    }
    /// `name: annotation = default`, a starred parameter, `/` or a bare `*`.
    Parameter {
        /// The `*` or `**`.
        star: Option<SyntaxToken> = either(Star | StarStar);
        /// The name, which `/` and a bare `*` lack.
        name: Option<SyntaxToken> = token(Ident);
        /// The type.
        annotation: Option<Expr> = after(Colon);
        /// What follows `=`.
        default: Option<Expr> = after(Eq);
    }
    /// `[T, *Ts, **P]`
    TypeParams {
        /// Each parameter.
        items: AstChildren<TypeParam> = all();
    }
    /// `T: bound = default`
    TypeParam {
        /// The `*` or `**`.
        star: Option<SyntaxToken> = either(Star | StarStar);
        /// The name.
        name: Option<SyntaxToken> = token(Ident);
        /// The bound, or a tuple of constraints.
        bound: Option<Expr> = after(Colon);
        /// What follows `=`.
        default: Option<Expr> = after(Eq);
    }
}

impl Assign {
    /// What stands before each `=`.
    pub fn targets(&self) -> impl Iterator<Item = Expr> + use<> {
        find::all::<Expr>(&self.0).take(find::tokens(&self.0, SyntaxKind::Eq).count())
    }
}

impl Alias {
    /// The name that the import binds.
    pub fn bound_name(&self) -> Option<SyntaxToken> {
        self.as_name().or_else(|| self.name())
    }
}

impl ImportFrom {
    /// Whether this imports from the module with this path.
    pub fn is_from(&self, path: &str) -> bool {
        self.module().is_some_and(|module| module.path() == path)
    }
}

impl Stmt {
    /// Whether this has the form of a docstring: `str` literals and nothing else, perhaps in parentheses.
    pub fn is_string(&self) -> bool {
        let Self::ExprStmt(statement) = self else { return false };
        let Some(Expr::Strings(strings)) = statement.value().map(Expr::unparenthesized) else { return false };
        strings.f_strings().next().is_none() && strings.token(SyntaxKind::Bytes).is_none()
    }
}

impl Declaration {
    /// The decorators, outermost first.
    pub fn decorators(&self) -> AstChildren<Decorator> {
        find::all(self.syntax())
    }

    /// The modifiers as written.
    pub fn modifiers(&self) -> AstChildren<Modifier> {
        find::all(self.syntax())
    }

    /// The first keyword after the modifiers.
    pub fn keyword(&self) -> Option<SyntaxToken> {
        find::own_tokens(self.syntax()).next()
    }

    /// The declared name.
    pub fn name(&self) -> Option<SyntaxToken> {
        self.token(SyntaxKind::Ident)
    }

    /// The brackets after the name.
    pub fn type_params(&self) -> Option<TypeParams> {
        find::first(self.syntax())
    }

    /// The block.
    pub fn body(&self) -> Option<Block> {
        find::last(self.syntax())
    }
}
