//! The kinds of tokens and nodes.

macro_rules! kinds {
    (
        text { $($(#[$doc:meta])* $text:ident,)* }
        punctuation { $($mark:ident $mark_text:literal)* }
        keywords { $($keyword:ident $keyword_text:literal)* }
        soft_keywords { $($soft:ident $soft_text:literal)* }
        nodes { $($node:ident)* }
    ) => {
        /// What a token or a node is.
        ///
        /// A soft keyword has its own kind only where it acts as one; elsewhere it is an `Ident`.
        /// The order of the kinds and their raw numbers may change in any release.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum SyntaxKind {
            $($(#[$doc])* $text,)*
            $(#[doc = concat!("`", $mark_text, "`")] $mark,)*
            $(#[doc = concat!("`", $keyword_text, "`")] $keyword,)*
            $(#[doc = concat!("`", $soft_text, "`")] $soft,)*
            $(#[doc = concat!("An [`ast::", stringify!($node), "`](crate::ast::", stringify!($node), ").")] $node,)*
        }

        impl SyntaxKind {
            pub(crate) const ALL: &[Self] =
                &[$(Self::$text,)* $(Self::$mark,)* $(Self::$keyword,)* $(Self::$soft,)* $(Self::$node,)*];

            /// The spelling of a keyword or a punctuation mark.
            pub fn text(self) -> Option<&'static str> {
                match self {
                    $(Self::$mark => Some($mark_text),)*
                    $(Self::$keyword => Some($keyword_text),)*
                    $(Self::$soft => Some($soft_text),)*
                    _ => None,
                }
            }

            /// The reserved word that is spelled so. Soft keywords are not reserved.
            #[inline]
            pub(crate) fn from_keyword(word: &str) -> Option<Self> {
                match word {
                    $($keyword_text => Some(Self::$keyword),)*
                    _ => None,
                }
            }

            pub(crate) fn from_soft_keyword(word: &str) -> Option<Self> {
                match word {
                    $($soft_text => Some(Self::$soft),)*
                    _ => None,
                }
            }
        }
    };
}

kinds! {
    text {
        /// Spaces, tabs, form feeds, and line breaks that a backslash escapes.
        Whitespace,
        /// One line break: LF, CRLF or CR.
        Newline,
        /// From `#` up to the line break.
        Comment,
        /// A byte order mark.
        Bom,
        // The lexer's own kinds. `non_exhaustive` keeps other crates from making one, and from casting with `as`.
        #[doc(hidden)]
        #[non_exhaustive]
        EndOfLine,
        #[doc(hidden)]
        #[non_exhaustive]
        Indent,
        #[doc(hidden)]
        #[non_exhaustive]
        Dedent,
        #[doc(hidden)]
        #[non_exhaustive]
        Eof,
        /// Text that is no token.
        Unknown,
        /// An identifier.
        Ident,
        /// A number.
        Number,
        /// A whole `str` literal with its prefix and quotes.
        Str,
        /// A whole `bytes` literal with its prefix and quotes.
        Bytes,
        /// The prefix and opening quotes of an f- or t-string.
        FStringStart,
        /// Literal text in an f- or t-string or in a format specifier.
        FStringText,
        /// The closing quotes of an f- or t-string.
        FStringEnd,
    }
    punctuation {
        LParen "(" RParen ")" LBracket "[" RBracket "]" LBrace "{" RBrace "}"
        Comma "," Colon ":" Semicolon ";" Dot "." Ellipsis "..." Eq "=" ColonEq ":=" ThinArrow "->" Bang "!"
        Plus "+" Minus "-" Star "*" StarStar "**" Slash "/" SlashSlash "//" Percent "%" At "@"
        Amp "&" Pipe "|" Caret "^" Tilde "~" Shl "<<" Shr ">>"
        Lt "<" Gt ">" LtEq "<=" GtEq ">=" EqEq "==" NotEq "!="
        PlusEq "+=" MinusEq "-=" StarEq "*=" StarStarEq "**=" SlashEq "/=" SlashSlashEq "//=" PercentEq "%="
        AtEq "@=" AmpEq "&=" PipeEq "|=" CaretEq "^=" ShlEq "<<=" ShrEq ">>="
        QuestionDot "?." QuestionQuestion "??"
    }
    keywords {
        FalseKw "False" NoneKw "None" TrueKw "True" AndKw "and" AsKw "as" AssertKw "assert" AsyncKw "async"
        AwaitKw "await" BreakKw "break" ClassKw "class" ContinueKw "continue" DefKw "def" DelKw "del"
        ElifKw "elif" ElseKw "else" ExceptKw "except" FinallyKw "finally" ForKw "for" FromKw "from"
        GlobalKw "global" IfKw "if" ImportKw "import" InKw "in" IsKw "is" LambdaKw "lambda"
        NonlocalKw "nonlocal" NotKw "not" OrKw "or" PassKw "pass" RaiseKw "raise" ReturnKw "return"
        TryKw "try" WhileKw "while" WithKw "with" YieldKw "yield"
    }
    soft_keywords {
        MatchKw "match" CaseKw "case" TypeKw "type" LazyKw "lazy"
        LetKw "let" NewtypeKw "newtype" ProtocolKw "protocol"
        FinalKw "final" OverrideKw "override" AbstractKw "abstract" StaticKw "static" DataKw "data"
        FrozenKw "frozen" EnumKw "enum" PublicKw "public" PrivateKw "private"
    }
    nodes {
        Module Block Error
        ExprStmt Assign AugAssign AnnAssign Return Raise Assert Delete Pass Break Continue Global Nonlocal
        Import ImportFrom Alias ModulePath TypeAlias Let ClassVar NewType
        If Branch Else While For Try Except Finally With WithItem Match Case
        FunctionDef ClassDef Decorator Modifier Parameters Parameter TypeParams TypeParam
        Name Literal Strings FString FStringField FormatSpec
        Paren Tuple List Set Dict DictItem Comprehension ForClause IfClause
        Chain OptionalChain Attribute Arguments Subscript Slice NamedItem Starred DoubleStarred
        Await Unary Binary BitAnd BitOr Compare BoolOp Coalesce Conditional Lambda Walrus Yield
        TupleType TupleValue Arrow ArrowParam
        AsPattern OrPattern CapturePattern StarPattern ValuePattern GroupPattern SequencePattern
        MappingPattern MappingEntry ClassPattern KeywordPattern
    }
}

impl SyntaxKind {
    /// Whether this is white space, a line break, a comment or a byte order mark.
    pub fn is_trivia(self) -> bool {
        self <= Self::Bom
    }

    /// Whether this token guides the parser only. It has no text and never reaches the tree.
    pub(crate) fn is_layout(self) -> bool {
        matches!(self, Self::EndOfLine | Self::Indent | Self::Dedent | Self::Eof)
    }

    pub(crate) fn is_augmented_assignment(self) -> bool {
        (Self::PlusEq..=Self::ShrEq).contains(&self)
    }

    pub(crate) fn is_modifier(self) -> bool {
        (Self::FinalKw..=Self::PrivateKw).contains(&self)
    }

    pub(crate) fn from_raw(raw: rowan::SyntaxKind) -> Self {
        Self::ALL[usize::from(raw.0)]
    }

    pub(crate) fn to_raw(self) -> rowan::SyntaxKind {
        rowan::SyntaxKind(self as u16)
    }
}

/// Ties rowan's trees to [`SyntaxKind`]. Python and `.by` share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PyLanguage {}

impl rowan::Language for PyLanguage {
    type Kind = SyntaxKind;

    #[inline]
    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::from_raw(raw)
    }

    #[inline]
    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.to_raw()
    }
}

/// An untyped node.
pub type SyntaxNode = rowan::SyntaxNode<PyLanguage>;
/// A token.
pub type SyntaxToken = rowan::SyntaxToken<PyLanguage>;
/// A node or a token.
pub type SyntaxElement = rowan::SyntaxElement<PyLanguage>;
