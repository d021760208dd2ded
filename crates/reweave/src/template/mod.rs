//! What an edit writes.

mod fragment;
mod literal;
mod need;
mod reshape;

use std::any::Any;
use std::sync::Arc;

use reweave_map::Digest;

pub use self::fragment::Fragment;
pub(crate) use self::literal::{Anchor, Name, Style};
pub use self::literal::{Literal, literal};
pub use self::need::{List, Need};
pub use self::reshape::Indent;
pub(crate) use self::reshape::Reshape;
use crate::index::index_type;
use crate::span::Span;
use crate::woven::Woven;
use crate::{Diagnostic, EditError, Ranged};

/// The text that an edit writes: a sequence of literal text and *quotes*. Build one with
/// [`template!`](crate::template).
///
/// A quote copies a range of the current text, with all other edits inside that range applied. So one pass
/// can rewrite an expression while another rewrites its operands, and neither needs to know of the other. You
/// can quote a range any number of times.
///
/// In the map, literal text points at the whole range of its edit. Use a [`Literal`] to change that.
#[derive(Clone, Debug, Default)]
pub struct Template {
    pub(crate) parts: Vec<Part>,
    /// The bytes of all literals.
    pub(crate) text: String,
    /// What does not fit in a `Part`, which is kept small since there can be millions.
    pub(crate) extras: Vec<Extra>,
    pub(crate) needs: Vec<Need>,
    /// The texts that its nodes were parsed from, as far as they tell.
    pub(crate) trees: Vec<Digest>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Part {
    /// `style` is an `Extra::Style`.
    Literal {
        text: Span,
        style: Option<ExtraId>,
    },
    Quote(Span),
    Include {
        extra: ExtraId,
    },
    /// Starts the parts that a reshape, mark, site, substitution or hole applies to.
    Open {
        extra: ExtraId,
    },
    Close,
}

impl Part {
    #[inline]
    pub(crate) fn quote(self) -> Option<Span> {
        if let Self::Quote(range) = self { Some(range) } else { None }
    }
}

index_type!(ExtraId for Extra);

#[derive(Clone, Debug)]
pub(crate) enum Extra {
    Style(Style),
    Include(Arc<Woven>),
    /// Stands where a buffer would be included, if its own edits could be committed.
    Refused(EditError),
    Reshape(Reshape),
    Mark(Arc<dyn Any + Send + Sync>),
    /// The edit's range is the site of all that its template writes.
    Site,
    /// The ranges to write an argument for, sorted. It is opened twice: for all its parts, and then for the
    /// first of them, which are the argument.
    Substitution(Arc<[Span]>),
    /// The template of an edit that marks such a range; see `edits::holes`.
    Hole,
}

/// Builds a [`Template`] from [`Fragment`]s: strings are literal text, nodes and ranges are quotes.
///
/// ```
/// use reweave::{Source, TrackedBuffer, join, template};
///
/// let mut buffer = TrackedBuffer::new(Source::new("in", "a&b"));
/// buffer.edit("and").replace(0..3, template!["And[", join([0..1, 2..3], ", "), "]"]);
/// buffer.edit("upper").replace(0..1, "A");
/// buffer.commit()?;
/// assert_eq!(buffer.text(), "And[A, b]");
/// # Ok::<(), reweave::EditError>(())
/// ```
#[macro_export]
macro_rules! template {
    () => { $crate::Template::new() };
    ($($fragment:expr),+ $(,)?) => {{
        let mut template = $crate::Template::new();
        $( $crate::Fragment::write_to(&$fragment, &mut template); )+
        template
    }};
}

/// Creates a template that quotes one range.
///
/// You need this only to call a method such as [`indented`](Template::indented) or
/// [`escaped`](Template::escaped). Inside [`template!`](crate::template), a node or range is already a quote.
pub fn quote<M>(range: impl Ranged<M>) -> Template {
    template![range]
}

/// Joins the fragments into one template, with `separator` between them.
pub fn join<M, N>(
    items: impl IntoIterator<Item = impl Fragment<M>>,
    separator: impl Fragment<N>,
) -> Template {
    let mut joined = Template::new();
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            separator.write_to(&mut joined);
        }
        item.write_to(&mut joined);
    }
    joined
}

impl Template {
    /// Creates an empty template.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a fragment at the end.
    pub fn push<M>(&mut self, fragment: impl Fragment<M>) -> &mut Self {
        fragment.write_to(self);
        self
    }

    /// Whether the template has no parts.
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// Indents each line that this template writes, except blank lines. That includes lines written by edits
    /// inside its quotes. The added white space is synthetic.
    ///
    /// ```
    /// use reweave::{Indent, Source, TrackedBuffer, quote};
    ///
    /// let mut buffer = TrackedBuffer::new(Source::new("in", "s='''a\nb'''\nt=1\n"));
    /// let string = 2..11;
    /// buffer.edit("nest").replace(0..16, quote(0..16).indented(Indent::new("  ").protect([string])));
    /// buffer.commit()?;
    /// assert_eq!(buffer.text(), "  s='''a\nb'''\n  t=1\n");
    /// # Ok::<(), reweave::EditError>(())
    /// ```
    #[must_use]
    pub fn indented(self, indent: impl Into<Indent>) -> Self {
        self.within(Extra::Reshape(Reshape::Indent(indent.into())))
    }

    /// Removes `indent` from the start of each line that this template writes. If a line starts with only
    /// part of `indent`, that part is removed.
    #[must_use]
    pub fn dedented(self, indent: impl Into<Indent>) -> Self {
        self.within(Extra::Reshape(Reshape::Dedent(indent.into())))
    }

    /// Replaces each listed character with its escape, for text that goes inside a string literal.
    ///
    /// Each escape maps to the character that it replaces. Quoted text between the escapes is still an exact
    /// copy.
    #[must_use]
    pub fn escaped(self, escapes: &[(char, &str)]) -> Self {
        let escapes = escapes.iter().map(|&(character, escape)| (character, escape.into())).collect();
        self.within(Extra::Reshape(Reshape::Escape(escapes)))
    }

    /// Maps all literal text in this template to `anchor`. A [`Literal`] that has its own anchor keeps it.
    ///
    /// ```
    /// use reweave::{Source, TrackedBuffer, template};
    ///
    /// let mut buffer = TrackedBuffer::new(Source::new("in", "f(x)"));
    /// buffer.edit("declare").prepend(template!["var ", 2..3, "; "].standing_for(0..4));
    /// buffer.commit()?;
    /// assert_eq!(buffer.map().segment_at(0.into()).unwrap().origin().kind_name(), "derived");
    /// # Ok::<(), reweave::EditError>(())
    /// ```
    #[must_use]
    pub fn standing_for<M>(mut self, anchor: impl Ranged<M>) -> Self {
        self.note_tree(anchor.tree_digest());
        let anchor = Anchor::Range(anchor.byte_range().into());
        let plain = self.add_extra(Extra::Style(Style::PLAIN));
        for part in &mut self.parts {
            if let Part::Literal { style: style @ None, .. } = part {
                *style = Some(plain);
            }
        }
        for extra in &mut self.extras {
            if let Extra::Style(Style { anchor: own @ Anchor::Home, .. }) = extra {
                *own = anchor;
            }
        }
        self
    }

    /// Puts a [`Mark`](crate::Mark) with `data` on the text that this template writes. The mark's source span
    /// is the range of the edit.
    #[must_use]
    pub fn marked(self, data: impl Any + Send + Sync) -> Self {
        self.within(Extra::Mark(Arc::new(data)))
    }

    /// Writes `argument` in place of each of `uses`, wherever this template quotes one. This expands a macro:
    /// quote its body at the call, and substitute each argument for the uses of its parameter.
    ///
    /// Only this template is affected, so each call has its own arguments. Other edits in the body and in the
    /// argument apply as usual. That includes further calls, which may pass a parameter on. An edit inside one
    /// of `uses` is dropped with it. A macro that ends up calling itself is refused as a
    /// [cycle](crate::EditErrorKind::Cycle).
    ///
    /// ```
    /// use reweave::{Source, TrackedBuffer, quote};
    ///
    /// let mut buffer = TrackedBuffer::new(Source::new("in", "sq(n)=n*n; sq(a)+sq(b)"));
    /// let (body, uses) = (6..9, [6..7, 8..9]);
    /// let edits = buffer.edit("expand");
    /// edits.delete(0..11);
    /// edits.replace(11..16, quote(&body).substituting(&uses, 14..15));
    /// edits.replace(17..22, quote(&body).substituting(&uses, 20..21));
    /// buffer.commit()?;
    /// assert_eq!(buffer.text(), "a*a+b*b");
    /// assert_eq!(buffer.map().to_source(6.into()).offset(), 20.into());
    /// # Ok::<(), reweave::EditError>(())
    /// ```
    #[must_use]
    pub fn substituting<M, N>(
        self,
        uses: impl IntoIterator<Item = impl Ranged<M>>,
        argument: impl Fragment<N>,
    ) -> Self {
        let mut whole = Self::new();
        let uses = uses.into_iter().inspect(|range| whole.note_tree(range.tree_digest()));
        let mut uses: Vec<Span> = uses.map(|range| range.byte_range().into()).collect();
        uses.sort_unstable_by_key(|range| range.preorder());
        let extra = whole.add_extra(Extra::Substitution(uses.into()));
        whole.parts.extend([Part::Open { extra }; 2]);
        whole.push(argument).parts.push(Part::Close);
        whole.push(self).parts.push(Part::Close);
        whole
    }

    pub(crate) fn within(mut self, extra: Extra) -> Self {
        let extra = self.add_extra(extra);
        self.parts.insert(0, Part::Open { extra });
        self.parts.push(Part::Close);
        self
    }

    pub(crate) fn add_extra(&mut self, extra: Extra) -> ExtraId {
        self.extras.push(extra);
        ExtraId::new(self.extras.len() - 1)
    }

    #[inline]
    fn push_literal(&mut self, literal: &str, style: Option<ExtraId>) {
        if !literal.is_empty() {
            self.parts.push(Part::Literal { text: store(&mut self.text, literal), style });
        }
    }

    fn append(&mut self, other: &Self) {
        self.append_parts(other);
        self.needs.extend_from_slice(&other.needs);
        other.trees.iter().for_each(|&tree| self.note_tree(Some(tree)));
    }

    #[inline]
    pub(crate) fn note_tree(&mut self, tree: Option<Digest>) {
        if let Some(tree) = tree.filter(|tree| self.trees.last() != Some(tree)) {
            self.trees.push(tree);
        }
    }

    /// Adds all of `other` but its needs, and returns where its parts now are.
    pub(crate) fn append_parts(&mut self, other: &Self) -> Span {
        let [first_part, text_base, extra_base] = self.size();
        let moved = |extra: ExtraId| ExtraId::new(extra_base + extra.index());
        self.parts.extend(other.parts.iter().map(|&part| match part {
            Part::Literal { text, style } => {
                Part::Literal { text: text.shifted(text_base as u32), style: style.map(moved) }
            }
            Part::Include { extra } => Part::Include { extra: moved(extra) },
            Part::Open { extra } => Part::Open { extra: moved(extra) },
            Part::Quote(_) | Part::Close => part,
        }));
        self.text.push_str(&other.text);
        self.extras.extend_from_slice(&other.extras);
        Span::of_indices(first_part, self.parts.len())
    }

    /// The lengths of the parts, the text and the extras.
    pub(crate) fn size(&self) -> [usize; 3] {
        [self.parts.len(), self.text.len(), self.extras.len()]
    }

    /// Goes back to an earlier [`size`](Self::size).
    pub(crate) fn truncate(&mut self, [parts, text, extras]: [usize; 3]) {
        self.parts.truncate(parts);
        self.text.truncate(text);
        self.extras.truncate(extras);
    }

    #[inline]
    pub(crate) fn parts_in(&self, [one, other]: [Span; 2]) -> impl Iterator<Item = Part> + use<'_> {
        self.parts[one.indices()].iter().chain(&self.parts[other.indices()]).copied()
    }

    #[inline]
    pub(crate) fn style(&self, style: Option<ExtraId>) -> &Style {
        match style.map(|style| &self.extras[style]) {
            Some(Extra::Style(style)) => style,
            _ => &Style::PLAIN,
        }
    }

    /// The range that a part quotes or stands for, if it names one.
    #[inline]
    pub(crate) fn range_named_by(&self, part: Part) -> Option<Span> {
        match part {
            Part::Literal { style, .. } => {
                if let Anchor::Range(range) = self.style(style).anchor {
                    Some(range)
                } else {
                    None
                }
            }
            other => other.quote(),
        }
    }

    pub(crate) fn included(&self, extra: ExtraId) -> &Woven {
        match &self.extras[extra] {
            Extra::Include(woven) => woven,
            _ => unreachable!("a checked include part points at an included buffer"),
        }
    }

    /// Why an include part has no buffer, if it has none.
    pub(crate) fn refusal(&self, extra: ExtraId) -> Option<&EditError> {
        if let Extra::Refused(error) = &self.extras[extra] { Some(error) } else { None }
    }

    pub(crate) fn included_texts(&self) -> impl Iterator<Item = &Woven> {
        self.extras.iter().filter_map(|it| if let Extra::Include(it) = it { Some(&**it) } else { None })
    }

    /// The warnings of the included buffers, once for each buffer.
    pub(crate) fn included_warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        let lists = self.included_texts().map(|included| &included.warnings);
        let mut seen = rustc_hash::FxHashSet::default();
        lists.filter(move |list| seen.insert(list.as_ptr())).flat_map(|list| list.iter())
    }

    /// Whether two stretches of `parts` say the same.
    pub(crate) fn same_parts(&self, a: Span, b: Span) -> bool {
        let same_extra = |a: ExtraId, b: ExtraId| match (&self.extras[a], &self.extras[b]) {
            (Extra::Include(a), Extra::Include(b)) => a.is_clone_of(b),
            (Extra::Reshape(a), Extra::Reshape(b)) => a == b,
            (Extra::Mark(a), Extra::Mark(b)) => Arc::ptr_eq(a, b),
            (Extra::Substitution(a), Extra::Substitution(b)) => a == b,
            _ => false,
        };
        let same = |pair| match pair {
            (&Part::Literal { text: a, style: x }, &Part::Literal { text: b, style: y }) => {
                self.text[a.indices()] == self.text[b.indices()] && self.style(x) == self.style(y)
            }
            (&Part::Quote(a), &Part::Quote(b)) => a == b,
            (&Part::Include { extra: a }, &Part::Include { extra: b })
            | (&Part::Open { extra: a }, &Part::Open { extra: b }) => same_extra(a, b),
            (Part::Close, Part::Close) => true,
            _ => false,
        };
        a.len() == b.len() && self.parts[a.indices()].iter().zip(&self.parts[b.indices()]).all(same)
    }
}

/// Adds to a store of literal text, and returns where the addition is.
#[inline]
pub(crate) fn store(literals: &mut String, text: &str) -> Span {
    let start = literals.len();
    literals.push_str(text);
    Span::of_indices(start, literals.len())
}

impl<T: Fragment> FromIterator<T> for Template {
    fn from_iter<I: IntoIterator<Item = T>>(fragments: I) -> Self {
        join(fragments, "")
    }
}
