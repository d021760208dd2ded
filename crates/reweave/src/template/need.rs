use std::sync::Arc;

use reweave_map::TextSize;

use super::{Fragment, Template};

/// An import, a helper function or other text that an edit depends on. It is written once, at the top of the
/// file, and only if an edit that needs it ends up in the output.
///
/// Put the need anywhere in the edit's template, or pass it to [`Edit::needs`](crate::Edit::needs).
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
///
/// A need's own template can contain other needs, which are then written before it.
///
/// Later phases remember a key until its text is deleted, and do not write it again. So the key of an import
/// should include both the module and the name.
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
    /// Creates a need. Of all needs and prepends with this key, only one is written.
    pub fn new<M>(key: impl Into<Arc<str>>, text: impl Fragment<M>) -> Self {
        Self(Arc::new(Contents {
            key: Some(key.into()),
            template: crate::template![text],
            offset: None,
            list: None,
        }))
    }

    /// Creates a need without a key. It is written once for each edit that needs it, directly or through
    /// other needs.
    pub fn unkeyed<M>(text: impl Fragment<M>) -> Self {
        Self(Arc::new(Contents { key: None, template: crate::template![text], offset: None, list: None }))
    }

    /// Writes the need at `offset` instead of in the preamble.
    #[must_use]
    pub fn at(mut self, offset: TextSize) -> Self {
        Arc::make_mut(&mut self.0).offset = Some(offset);
        self
    }

    /// Makes the need an item of `list`, to be merged with the list's other items.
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

/// Merges several texts into one list, as `from m import a, b` merges two imports.
///
/// Items are merged if they are written at the same place in the same phase, and their lists are equal. The
/// whole list goes where its first item would have gone, and the items keep their order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct List(pub(crate) Arc<Punctuation>);

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Punctuation {
    pub(crate) open: Arc<str>,
    pub(crate) separator: Arc<str>,
    pub(crate) close: Arc<str>,
}

impl List {
    /// Creates a list from the text that goes before, between and after its items. That text is synthetic.
    pub fn new(
        open: impl Into<Arc<str>>,
        separator: impl Into<Arc<str>>,
        close: impl Into<Arc<str>>,
    ) -> Self {
        Self(Arc::new(Punctuation { open: open.into(), separator: separator.into(), close: close.into() }))
    }
}
