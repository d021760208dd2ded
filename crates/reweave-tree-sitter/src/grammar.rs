use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use reweave::{FrontEnd, Preamble, SyntaxError, TextRange, TextSize};
use tree_sitter::{Language, Parser};
use tree_sitter_language::LanguageFn;

use crate::{PatternError, Query, Rule, Tree};

/// A tree-sitter grammar as the [`FrontEnd`] of a phase. A clone is cheap.
///
/// `E` is what a run borrows from its caller; see [`with_env`](Self::with_env).
pub struct Grammar<E: ?Sized = ()> {
    pub(crate) dialect: Arc<Dialect>,
    env: PhantomData<fn(&E)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dialect {
    pub(crate) language: Language,
    /// Each word, and the text that the parser reads for it.
    masks: Vec<(String, String)>,
    /// The text before and after a pattern that makes it a whole file.
    pub(crate) contexts: Vec<(String, String)>,
    is_tolerant: bool,
    preamble: fn(&Tree) -> Preamble,
}

impl Grammar {
    /// A front end for the `LANGUAGE` of a grammar's crate, such as `tree_sitter_c::LANGUAGE`.
    pub fn new(language: LanguageFn) -> Self {
        let (masks, contexts) = (Vec::new(), Vec::new());
        let dialect =
            Dialect { language: language.into(), masks, contexts, is_tolerant: false, preamble: first };
        Self { dialect: Arc::new(dialect), env: PhantomData }
    }
}

impl<E: ?Sized> Grammar<E> {
    /// Lets a stock grammar read a new word: the parser sees `stand_in` wherever the text has `word` as a
    /// whole word. Passes, rules and queries still see the author's text.
    ///
    /// A shorter stand-in is filled up with spaces. Choose one that may stand where the word does:
    /// `defer f();` parses as C when `defer` is masked as `if(1)`.
    ///
    /// # Panics
    ///
    /// If `word` is blank, or `stand_in` is longer than it.
    #[must_use]
    #[track_caller]
    pub fn mask(self, word: &str, stand_in: &str) -> Self {
        let (word, stand_in) = (word.trim_end(), stand_in.trim_end());
        assert!(!word.is_empty(), "the word to mask as `{stand_in}` is blank");
        assert!(stand_in.len() <= word.len(), "cannot mask `{word}` as `{stand_in}`, which is longer");
        self.changed(|dialect| dialect.masks.push((word.to_owned(), stand_in.to_owned())))
    }

    /// Goes on past text of the author's that the grammar cannot read, with one warning for the file.
    ///
    /// Grammars are imperfect: no grammar of C knows the program's macros. Later phases and
    /// [`verify`](reweave::Pipeline::verify) then blame a pass only for errors that the input did not have.
    #[must_use]
    pub fn tolerant(self) -> Self {
        self.changed(|dialect| dialect.is_tolerant = true)
    }

    /// Sets where needs and prepends go. By default they go first, but after a `#!` line.
    #[must_use]
    pub fn preamble_at(self, preamble: fn(&Tree) -> Preamble) -> Self {
        self.changed(|dialect| dialect.preamble = preamble)
    }

    /// Adds a place in which the patterns of rules are parsed, for code that cannot stand alone.
    ///
    /// Statements and expressions need none. A member of a JavaScript class needs `("class A {", "}")`.
    #[must_use]
    pub fn pattern_context(self, before: &str, after: &str) -> Self {
        self.changed(|dialect| dialect.contexts.push((before.to_owned(), after.to_owned())))
    }

    /// The same grammar, for a pipeline whose runs borrow an `F`, such as the language's options.
    pub fn with_env<F: ?Sized>(self) -> Grammar<F> {
        Grammar { dialect: self.dialect, env: PhantomData }
    }

    /// Makes a pass that rewrites each match of `pattern` to `replacement`; see [`Rule`].
    ///
    /// # Errors
    ///
    /// If the pattern is not one piece of code of this grammar, or the replacement has a variable that
    /// the pattern does not bind.
    pub fn rule(&self, name: &str, pattern: &str, replacement: &str) -> Result<Rule, PatternError> {
        Rule::new(&self.dialect, name, pattern, replacement)
            .map_err(|cause| PatternError(format!("rule `{name}`: {cause}")))
    }

    /// Compiles a query in tree-sitter's own notation.
    ///
    /// # Errors
    ///
    /// If it is malformed, names a kind or field that the grammar lacks, or has an unknown predicate.
    pub fn query(&self, query: &str) -> Result<Query, PatternError> {
        Query::new(&self.dialect.language, query).map_err(PatternError)
    }

    fn changed(mut self, change: impl FnOnce(&mut Dialect)) -> Self {
        change(Arc::make_mut(&mut self.dialect));
        self
    }
}

impl Dialect {
    pub(crate) fn parse(&self, text: &str) -> Result<Tree, String> {
        let mut parser = Parser::new();
        parser.set_language(&self.language).map_err(|error| format!("cannot use this grammar: {error}"))?;
        let (masked, paddings) = self.masked(text);
        let mut parse = |masked: &[u8]| {
            let parsed = parser.parse(masked, None).ok_or("tree-sitter gave no tree")?;
            Ok::<_, String>(Tree::new(&self.language, text, Some(parsed), &paddings))
        };
        let tree = parse(&masked)?;
        if text.ends_with('\n') || !tree.root().has_error() {
            return Ok(tree);
        }
        // The grammars of C and Go want a line break after some kinds of last line.
        let ended = parse(&[&masked, &b"\n"[..]].concat())?;
        Ok(if ended.faults().count() < tree.faults().count() { ended } else { tree })
    }

    /// Also gives the ranges of the spaces that fill up the stand-ins, in order.
    fn masked<'a>(&self, text: &'a str) -> (Cow<'a, [u8]>, Vec<Range<usize>>) {
        let is_in_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '$');
        let (mut masked, mut paddings) = (Cow::Borrowed(text.as_bytes()), Vec::new());
        for (word, stand_in) in &self.masks {
            for (start, _) in text.match_indices(word) {
                let end = start + word.len();
                let is_part_of_word = (word.starts_with(is_in_word) && text[..start].ends_with(is_in_word))
                    || (word.ends_with(is_in_word) && text[end..].starts_with(is_in_word));
                // Of masks that overlap, the one given first wins.
                if !is_part_of_word && &masked[start..end] == word.as_bytes() {
                    let padding = start + stand_in.len()..end;
                    masked.to_mut()[start..padding.start].copy_from_slice(stand_in.as_bytes());
                    masked.to_mut()[padding.clone()].fill(b' ');
                    paddings.extend((!stand_in.is_empty()).then_some(padding));
                }
            }
        }
        paddings.sort_by_key(|padding| padding.start);
        (masked, paddings)
    }
}

fn first(tree: &Tree) -> Preamble {
    let text = tree.text();
    // `#![` starts an attribute of Rust.
    match text.split_inclusive('\n').next().filter(|line| line.starts_with("#!") && !line.starts_with("#!["))
    {
        Some(line) => {
            Preamble::at(TextSize::of(line)).with_lead(if line.ends_with('\n') { "" } else { "\n" })
        }
        None => Preamble::start_of(text),
    }
}

impl<E: ?Sized + 'static> FrontEnd for Grammar<E> {
    type Tree = Tree;
    type Env = E;

    fn parse(&self, text: &str, _: &E, errors: &mut Vec<SyntaxError>) -> Tree {
        let tree = self.dialect.parse(text).unwrap_or_else(|cause| {
            errors.push(SyntaxError::new(TextRange::default(), cause));
            Tree::new(&self.dialect.language, text, None, &[])
        });
        errors.extend(tree.syntax_errors());
        tree
    }

    fn preamble(&self, _: &str, tree: &Tree) -> Preamble {
        (self.dialect.preamble)(tree)
    }

    fn parses_like(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.dialect, &other.dialect)
    }

    fn is_tolerant(&self) -> bool {
        self.dialect.is_tolerant
    }

    fn copy_of_text<'tree>(&self, tree: &'tree Tree) -> Option<&'tree str> {
        Some(tree.text())
    }
}

impl<E: ?Sized> Clone for Grammar<E> {
    fn clone(&self) -> Self {
        Self { dialect: self.dialect.clone(), env: PhantomData }
    }
}

impl<E: ?Sized> fmt::Debug for Grammar<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").field("masks", &self.dialect.masks).finish_non_exhaustive()
    }
}
