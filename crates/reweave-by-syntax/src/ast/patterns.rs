//! The patterns of `case`.

use super::*;

choices! {
    /// A pattern.
    Pattern {
        AsPattern OrPattern CapturePattern StarPattern ValuePattern GroupPattern SequencePattern
        MappingPattern ClassPattern
    }
}

nodes! {
    /// `pattern as name`
    AsPattern {
        /// What is matched.
        pattern: Option<Pattern> = first();
        /// What is bound.
        name: Option<SyntaxToken> = name_after(AsKw);
    }
    /// `a | b`
    OrPattern {
        /// The alternatives.
        patterns: AstChildren<Pattern> = all();
    }
    /// A name to bind, or the wildcard `_`.
    CapturePattern {
        /// The name.
        name: SyntaxToken = first_token();
    }
    /// `*name` in a sequence, or `**name` in a mapping.
    StarPattern {
        /// What is bound, or `_`.
        name: Option<SyntaxToken> = token(Ident);
    }
    /// A literal or a dotted name.
    ValuePattern {
        /// What is compared with.
        value: Option<Expr> = first();
    }
    /// `(pattern)`
    GroupPattern {
        /// What is inside.
        pattern: Option<Pattern> = first();
    }
    /// `[a, b]`, `(a, b)` or `a, b`
    SequencePattern {
        /// The items.
        patterns: AstChildren<Pattern> = all();
    }
    /// `{key: pattern, **rest}`
    MappingPattern {
        /// The `key: pattern` items.
        entries: AstChildren<MappingEntry> = all();
        /// The `**` item.
        rest: Option<StarPattern> = last();
    }
    /// `key: pattern`
    MappingEntry {
        /// What comes before the colon.
        key: Option<Expr> = first();
        /// What follows it.
        pattern: Option<Pattern> = first();
    }
    /// `Class(a, name=b)`
    ClassPattern {
        /// The class's name, perhaps dotted.
        class: Option<Expr> = first();
        /// The positional patterns.
        patterns: AstChildren<Pattern> = all();
        /// The keyword patterns.
        keywords: AstChildren<KeywordPattern> = all();
    }
    /// `name=pattern`
    KeywordPattern {
        /// The attribute.
        name: SyntaxToken = first_token();
        /// What it must match.
        pattern: Option<Pattern> = first();
    }
}
