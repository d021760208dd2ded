use std::sync::Arc;

use reweave_map::TextSize;

use super::{Fragment, Template};

/// Preamble text, such as an import or a helper, that is written only if an edit that needs it reaches
/// the output, and then once.
///
/// Put it in the edit's template, or pass it to [`Edit::needs`](crate::Edit::needs). The needs in its
/// own template are written before it. Keys are remembered in later phases, so key an import by
/// module and name.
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
pub struct Need {
    pub(crate) key: Option<Arc<str>>,
    pub(crate) template: Arc<Template>,
    pub(crate) offset: Option<TextSize>,
    pub(crate) list: Option<List>,
}

impl Need {
    /// Text that is written once for all needs and prepends with this key.
    pub fn new<M>(key: impl Into<Arc<str>>, text: impl Fragment<M>) -> Self {
        Self { key: Some(key.into()), ..Self::unkeyed(text) }
    }

    /// Text that is written once for each edit that needs it.
    pub fn unkeyed<M>(text: impl Fragment<M>) -> Self {
        Self { key: None, template: Arc::new(crate::template![text]), offset: None, list: None }
    }

    /// Writes it at `offset` instead of where the preamble goes.
    #[must_use]
    pub fn at(self, offset: TextSize) -> Self {
        Self { offset: Some(offset), ..self }
    }

    /// Writes it as an item of `list`.
    #[must_use]
    pub fn in_list(self, list: List) -> Self {
        Self { list: Some(list), ..self }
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
