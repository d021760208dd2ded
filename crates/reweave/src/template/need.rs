use std::sync::Arc;

use reweave_map::TextSize;

use super::{Fragment, Template};

/// Preamble text, such as an import or a helper, that is written only if an edit that needs it reaches
/// the output, and then once.
///
/// Put it in the edit's template, or pass it to [`Edit::needs`](crate::Edit::needs). The needs in its
/// own template are written before it. Later phases remember a key until its text is deleted, so key an
/// import by module and name.
///
/// ```
/// use reweave::{Need, Source, TrackedBuffer, template};
///
/// let math = Need::new("import math", "import math\n");
/// let mut buffer = TrackedBuffer::new(Source::new("in", "π + π"));
/// buffer.edit("pi").replace(0..2, template![math, "math.pi"]);
/// buffer.edit("pi").replace(5..7, template![math, "math.pi"]);
/// buffer.commit()?;
/// assert_eq!(buffer.text(), "import math\nmath.pi + math.pi");
/// # Ok::<(), reweave::EditError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Need(pub(crate) Arc<Contents>);

#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub(crate) key: Option<Arc<str>>,
    pub(crate) template: Template,
    pub(crate) offset: Option<TextSize>,
    pub(crate) list: Option<List>,
}

impl Need {
    /// Text that is written once for all needs and prepends with this key.
    pub fn new<M>(key: impl Into<Arc<str>>, text: impl Fragment<M>) -> Self {
        Self(Arc::new(Contents {
            key: Some(key.into()),
            template: crate::template![text],
            offset: None,
            list: None,
        }))
    }

    /// Text that is written once for each edit that needs it, directly or through other needs.
    pub fn unkeyed<M>(text: impl Fragment<M>) -> Self {
        Self(Arc::new(Contents { key: None, template: crate::template![text], offset: None, list: None }))
    }

    /// Writes it at `offset` instead of where the preamble goes.
    #[must_use]
    pub fn at(mut self, offset: TextSize) -> Self {
        Arc::make_mut(&mut self.0).offset = Some(offset);
        self
    }

    /// Writes it as an item of `list`.
    #[must_use]
    pub fn in_list(mut self, list: List) -> Self {
        Arc::make_mut(&mut self.0).list = Some(list);
        self
    }

    /// The same for all clones of a need.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

/// A long chain of needs is dropped without recursion.
impl Drop for Contents {
    fn drop(&mut self) {
        while let Some(Need(inner)) = self.template.needs.pop() {
            if let Some(mut inner) = Arc::into_inner(inner) {
                self.template.needs.append(&mut inner.template.needs);
            }
        }
    }
}

/// Merges texts that arrive at one place in one phase, as `from m import a, b` merges two imports.
///
/// The items of equal lists are written where the first of them would be, in their own order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct List(pub(crate) Arc<Punctuation>);

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Punctuation {
    pub(crate) open: Arc<str>,
    pub(crate) separator: Arc<str>,
    pub(crate) close: Arc<str>,
}

impl List {
    /// The synthetic text before, between and after the items.
    pub fn new(
        open: impl Into<Arc<str>>,
        separator: impl Into<Arc<str>>,
        close: impl Into<Arc<str>>,
    ) -> Self {
        Self(Arc::new(Punctuation { open: open.into(), separator: separator.into(), close: close.into() }))
    }
}
