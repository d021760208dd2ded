//! Expressions and their parts.

use rowan::TextRange;

use super::*;

choices! {
    /// An expression, or one of the starred and sliced forms that stand among expressions.
    Expr {
        Name Chain Literal Strings Paren Tuple List Set Dict Comprehension Slice Starred DoubleStarred
        Await Unary Binary BitAnd BitOr Compare BoolOp Coalesce Conditional Lambda Walrus Yield
        TupleType TupleValue Arrow
    }
    /// What follows the atom of a [`Chain`].
    Trailer { Attribute Arguments Subscript }
    /// An argument of a call, or a field of an anonymous named tuple.
    Item { NamedItem Expr }
}

nodes! {
    /// A name that is read, assigned or deleted.
    Name {
        /// The identifier.
        ident: SyntaxToken = first_token();
    }
    /// A number, `True`, `False`, `None` or `...`.
    Literal {
        /// Its one token.
        value: SyntaxToken = first_token();
    }
    /// One string literal, or several that are adjacent.
    Strings {
        /// The `Str` and `Bytes` tokens.
        plain: Tokens = own_tokens();
        /// The f- and t-strings.
        f_strings: AstChildren<FString> = all();
    }
    /// One f- or t-string, within [`Strings`].
    FString {
        /// The prefix and opening quotes.
        start: SyntaxToken = first_token();
        /// The literal text between the fields.
        texts: Tokens = tokens(FStringText);
        /// The fields.
        fields: AstChildren<FStringField> = all();
    }
    /// `{value=!r:spec}`
    FStringField {
        /// The expression.
        value: Option<Expr> = first();
        /// Whether an `=` makes it print its own text.
        is_self_documenting: bool = has(Eq);
        /// The letter after `!`.
        conversion: Option<SyntaxToken> = name_after(Bang);
        /// From the colon on.
        format_spec: Option<FormatSpec> = first();
    }
    /// The colon of an f-string field, and what follows it.
    FormatSpec {
        /// The nested fields.
        fields: AstChildren<FStringField> = all();
    }
    /// `(value)`
    Paren {
        /// What is inside.
        value: Option<Expr> = first();
    }
    /// A tuple display, with its parentheses if it has any.
    Tuple {
        /// The items.
        items: AstChildren<Expr> = all();
        /// Whether it has parentheses of its own.
        is_parenthesized: bool = has(LParen);
    }
    /// `[a, b]`
    List {
        /// The items.
        items: AstChildren<Expr> = all();
    }
    /// `{a, b}`
    Set {
        /// The items.
        items: AstChildren<Expr> = all();
    }
    /// `{key: value, **more}`
    Dict {
        /// The `key: value` items.
        items: AstChildren<DictItem> = all();
        /// The `**` items.
        unpacked: AstChildren<DoubleStarred> = all();
    }
    /// `key: value`
    DictItem {
        /// What comes before the colon.
        key: Option<Expr> = first();
        /// What follows it.
        value: Option<Expr> = after(Colon);
    }
    /// A comprehension or generator, with its brackets. As a call's only argument it has none.
    Comprehension {
        /// The element, perhaps starred, unless it is a `key: value`.
        element: Option<Expr> = first();
        /// The key and value, if this builds a dict.
        dict_item: Option<DictItem> = first();
        /// Each `for`.
        for_clauses: AstChildren<ForClause> = all();
        /// Each `if`.
        if_clauses: AstChildren<IfClause> = all();
    }
    /// `for target in iterable`, in a comprehension.
    ForClause {
        /// What each item is assigned to.
        target: Option<Expr> = after(ForKw);
        /// What follows `in`.
        iterable: Option<Expr> = after(InKw);
    }
    /// `if condition`, in a comprehension.
    IfClause {
        /// What is tested.
        condition: Option<Expr> = first();
    }
    /// An atom and all its trailers: `a.b(c)[d]`. An [`OptionalChain`] is one too.
    Chain | OptionalChain {
        /// What the first trailer applies to.
        atom: Option<Expr> = first();
        /// The trailers, from left to right.
        trailers: AstChildren<Trailer> = all();
        /// The last trailer.
        last_trailer: Option<Trailer> = last();
    }
    /// A [`Chain`] with at least one `?.`.
    OptionalChain {
        /// What the first trailer applies to.
        atom: Option<Expr> = first();
        /// The trailers, from left to right.
        trailers: AstChildren<Trailer> = all();
    }
    /// The trailer `.name` or `?.name`.
    Attribute {
        /// The `.` or `?.`.
        dot: SyntaxToken = first_token();
        /// Whether it is `?.`.
        is_optional: bool = has(QuestionDot);
        /// The attribute's name.
        name: Option<SyntaxToken> = token(Ident);
    }
    /// The parentheses of a call, which are a trailer, or of a class's bases.
    Arguments {
        /// The arguments.
        items: AstChildren<Item> = all();
    }
    /// The trailer `[a, b:c]`.
    Subscript {
        /// The items between the commas. They are not wrapped in a tuple.
        items: AstChildren<Expr> = all();
    }
    /// `lower:upper:step`
    Slice {
        /// Those of the three that are written.
        parts: AstChildren<Expr> = all();
    }
    /// `name=value` in a call or a [`TupleValue`], or `name: value` in a [`TupleType`].
    NamedItem {
        /// The keyword or field name.
        name: SyntaxToken = first_token();
        /// The value or type.
        value: Option<Expr> = first();
    }
    /// `*value`
    Starred {
        /// What is unpacked.
        value: Option<Expr> = first();
    }
    /// `**value`
    DoubleStarred {
        /// What is unpacked.
        value: Option<Expr> = first();
    }
    /// `await value`
    Await {
        /// What is awaited.
        value: Option<Expr> = first();
    }
    /// `not`, `-`, `+` or `~`, and its operand.
    Unary {
        /// The operator.
        operator: SyntaxToken = first_token();
        /// The operand.
        operand: Option<Expr> = first();
    }
    /// A run of arithmetic, shift or `^` operators of one precedence: `a + b - c`.
    Binary {
        /// Two or more operands.
        operands: AstChildren<Expr> = all();
        /// The operators between them.
        operators: Tokens = own_tokens();
    }
    /// `a & b & c`
    BitAnd {
        /// Two or more operands.
        operands: AstChildren<Expr> = all();
        /// The operators between them.
        operators: Tokens = own_tokens();
    }
    /// `a | b | c`
    BitOr {
        /// Two or more operands.
        operands: AstChildren<Expr> = all();
        /// The operators between them.
        operators: Tokens = own_tokens();
    }
    /// `a < b is not c`
    Compare {
        /// Two or more operands.
        operands: AstChildren<Expr> = all();
        /// The operators between them. `is not` and `not in` are two tokens each.
        operators: Tokens = own_tokens();
    }
    /// A run of `and`, or a run of `or`.
    BoolOp {
        /// Two or more operands.
        operands: AstChildren<Expr> = all();
        /// The operators between them.
        operators: Tokens = own_tokens();
    }
    /// `a ?? b ?? c`
    Coalesce {
        /// Two or more operands.
        operands: AstChildren<Expr> = all();
        /// The operators between them.
        operators: Tokens = own_tokens();
    }
    /// `then if condition else otherwise`
    Conditional {
        /// The value if the condition holds.
        then: Option<Expr> = first();
        /// What is tested.
        condition: Option<Expr> = after(IfKw);
        /// The value if it does not.
        otherwise: Option<Expr> = after(ElseKw);
    }
    /// `lambda parameters: body`
    Lambda {
        /// The parameters, if there are any.
        parameters: Option<Parameters> = first();
        /// What follows the colon.
        body: Option<Expr> = after(Colon);
    }
    /// `target := value`
    Walrus {
        /// What is bound.
        target: Option<Name> = first();
        /// The right side.
        value: Option<Expr> = after(ColonEq);
    }
    /// `yield value` or `yield from value`
    Yield {
        /// What is yielded.
        value: Option<Expr> = first();
    }
    /// The type form of an anonymous named tuple: `(int, name: str)`.
    TupleType {
        /// The fields, unnamed ones first.
        fields: AstChildren<Item> = all();
    }
    /// The value form of an anonymous named tuple: `(1, name="a")`.
    TupleValue {
        /// The fields, unnamed ones first.
        fields: AstChildren<Item> = all();
    }
    /// `(int, k: str) -> result`. The parser accepts it outside type positions too.
    Arrow {
        /// Each parameter, and each `/` and bare `*`.
        params: AstChildren<ArrowParam> = all();
        /// What follows `->`.
        result: Option<Expr> = after(ThinArrow);
    }
    /// A parameter of an [`Arrow`]: a type, `name: type`, `*name: type`, `**: type`, `/` or a bare `*`.
    ArrowParam {
        /// The `*` or `**`.
        star: Option<SyntaxToken> = either(Star | StarStar);
        /// The name.
        name: Option<SyntaxToken> = token(Ident);
        /// The type, which `/` and a bare `*` lack.
        annotation: Option<Expr> = first();
    }
}

impl Expr {
    /// The expression inside any number of parentheses.
    pub fn unparenthesized(mut self) -> Self {
        while let Self::Paren(paren) = &self
            && let Some(inner) = paren.value()
        {
            self = inner;
        }
        self
    }

    /// Whether this is `None`.
    pub fn is_none(&self) -> bool {
        matches!(self, Self::Literal(literal) if literal.value().kind() == SyntaxKind::NoneKw)
    }

    /// The last identifier of a name or of a dotted name: `c` for `a.b.c`.
    pub fn last_name(&self) -> Option<SyntaxToken> {
        match self {
            Self::Name(name) => Some(name.ident()),
            Self::Chain(chain) => name_up_to(&chain.0.last_child()?),
            _ => None,
        }
    }
}

impl Trailer {
    /// The range of all that this trailer applies to: `a.b` for the call in `a.b(c).d`.
    pub fn receiver_range(&self) -> Option<TextRange> {
        let before = self.syntax().prev_sibling()?;
        Some(TextRange::new(self.parent::<Chain>()?.range().start(), before.text_range().end()))
    }

    /// If this trailer applies to a name or a dotted name, its last identifier: `b` for `a.b[c]`.
    pub fn receiver_name(&self) -> Option<SyntaxToken> {
        name_up_to(&self.syntax().prev_sibling()?)
    }
}

/// The identifier in `last`, if the chain up to and including it is a dotted name.
fn name_up_to(last: &SyntaxNode) -> Option<SyntaxToken> {
    let mut parts = last.siblings(rowan::Direction::Prev);
    let is_dotted = parts.all(|part| matches!(part.kind(), SyntaxKind::Name | SyntaxKind::Attribute));
    find::token(last, SyntaxKind::Ident).filter(|_| is_dotted)
}

impl Item {
    /// The keyword or field name, if there is one.
    pub fn name(&self) -> Option<SyntaxToken> {
        match self {
            Self::NamedItem(item) => Some(item.name()),
            Self::Expr(_) => None,
        }
    }

    /// The value or type.
    pub fn value(&self) -> Option<Expr> {
        match self {
            Self::NamedItem(item) => item.value(),
            Self::Expr(value) => Some(value.clone()),
        }
    }
}
