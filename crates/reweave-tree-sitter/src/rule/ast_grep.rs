//! Shows our trees to ast-grep's matcher.

use std::borrow::Cow;
use std::ops::Range;

use ast_grep_core::matcher::PatternBuilder;
use ast_grep_core::meta_var::MetaVariable;
use ast_grep_core::source::{Edit, SgNode};
use ast_grep_core::{Doc, Language, Pattern, PatternError, Position};
use reweave::{ColumnUnit, TextSize};

use crate::{Node, Tree};

/// Few grammars allow `$` in a name, so a variable is parsed as a word or a string with its number in it.
pub(super) fn stand_in(number: usize, is_list: bool, is_quoted: bool) -> String {
    let (start, end) = SPELLINGS[usize::from(is_list)][usize::from(is_quoted)];
    format!("{start}{number}{end}")
}

/// Of single variables, then of lists. They are short, since an error shows only so much text.
const SPELLINGS: [[(&str, &str); 2]; 2] =
    [[("rw_v", "_"), ("\"rw_qv", "\"")], [("rw_l", "_"), ("\"rw_ql", "\"")]];

/// The number of the variable that this text stands in for.
pub(super) fn number_of(text: &str) -> Option<usize> {
    number_in(text, SPELLINGS.as_flattened())
}

pub(super) fn list_number_of(text: &str) -> Option<usize> {
    number_in(text, &SPELLINGS[1])
}

fn number_in(text: &str, spellings: &[(&str, &str)]) -> Option<usize> {
    spellings.iter().find_map(|(start, end)| text.strip_prefix(start)?.strip_suffix(end)?.parse().ok())
}

#[derive(Clone)]
pub(super) struct Document(pub(super) Tree);

/// Patterns are made from nodes, and no kind is looked up by name, so little of this is asked.
impl Language for Document {
    fn extract_meta_var(&self, text: &str) -> Option<MetaVariable> {
        Some(MetaVariable::Capture(number_of(text)?.to_string(), true))
    }

    fn kind_to_id(&self, kind: &str) -> u16 {
        self.0.0.language.id_for_node_kind(kind, true)
    }

    fn field_to_id(&self, field: &str) -> Option<u16> {
        self.0.0.language.field_id_for_name(field).map(u16::from)
    }

    fn build_pattern(&self, builder: &PatternBuilder<'_>) -> Result<Pattern, PatternError> {
        builder.build(|_| Ok(self.clone()))
    }
}

impl Doc for Document {
    type Source = String;
    type Lang = Self;
    type Node<'r> = Shown<'r>;

    fn get_lang(&self) -> &Self {
        self
    }

    /// Only ast-grep's own rewriting reads this.
    fn get_source(&self) -> &String {
        static NONE: String = String::new();
        &NONE
    }

    fn do_edit(&mut self, _: &Edit<String>) -> Result<(), String> {
        Err("trees are read, never changed".to_owned())
    }

    fn root_node(&self) -> Shown<'_> {
        Shown(self.0.root())
    }

    fn get_node_text<'a>(&'a self, node: &Shown<'a>) -> Cow<'a, str> {
        node.0.text().into()
    }
}

/// Keeps ast-grep's trait out of the public interface of [`Node`].
#[derive(Clone)]
pub(super) struct Shown<'tree>(pub(super) Node<'tree>);

impl Shown<'_> {
    fn position(&self, offset: TextSize) -> Position {
        let lines = self.0.tree.0.source.line_index().expect("a tree has its text");
        let found = lines.line_col(offset, ColumnUnit::Utf8);
        Position::new(found.line() as usize, found.column() as usize, offset.into())
    }
}

impl<'r> SgNode<'r> for Shown<'r> {
    fn parent(&self) -> Option<Self> {
        self.0.parent().map(Self)
    }

    fn children(&self) -> impl ExactSizeIterator<Item = Self> {
        self.0.children().map(Self)
    }

    fn kind(&self) -> Cow<'_, str> {
        self.0.kind().into()
    }

    fn kind_id(&self) -> u16 {
        self.0.entry().kind
    }

    fn node_id(&self) -> usize {
        self.0.index as usize
    }

    fn range(&self) -> Range<usize> {
        self.0.range().into()
    }

    fn start_pos(&self) -> Position {
        self.position(self.0.range().start())
    }

    fn end_pos(&self) -> Position {
        self.position(self.0.range().end())
    }

    fn is_named(&self) -> bool {
        self.0.is_named()
    }

    fn is_leaf(&self) -> bool {
        self.0.entry().children == 0
    }

    fn is_missing(&self) -> bool {
        self.0.entry().is_missing
    }

    fn is_error(&self) -> bool {
        self.0.entry().is_error
    }

    fn is_extra(&self) -> bool {
        self.0.is_extra()
    }

    fn field(&self, name: &str) -> Option<Self> {
        self.0.field(name).map(Self)
    }

    fn field_children(&self, field: Option<u16>) -> impl Iterator<Item = Self> {
        self.0.children().filter(move |child| Some(child.entry().field) == field).map(Self)
    }

    fn child_by_field_id(&self, field: u16) -> Option<Self> {
        self.field_children(Some(field)).next()
    }
}
