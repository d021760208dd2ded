use std::borrow::Cow;
use std::marker::PhantomData;
use std::sync::Arc;

use super::{Extra, Literal, Need, Part, Template};
use crate::{Ranged, TrackedBuffer};

/// Anything that can be part of a [`Template`].
///
/// | fragment | what it writes |
/// | --- | --- |
/// | a string or `char` | literal text, which maps to the edit's range |
/// | a [`Literal`] | literal text that maps to another range or to nothing, or that has an original name |
/// | a node, token or range (any [`Ranged`]) | a quote of that range |
/// | a [`Template`], `Option`, `Vec` or array | each of its parts |
/// | a [`Need`] | nothing at this position; the need is added to the preamble |
/// | a [`TrackedBuffer`] | that buffer's text, with its own origins and with its queued edits applied |
///
/// You can implement it for a type of your own that expands to several of these. Leave `Marker` out when you
/// do.
pub trait Fragment<Marker = ()> {
    /// Adds this to the end of `template`.
    fn write_to(&self, template: &mut Template);
}

/// Marks the implementation for ranges.
pub struct Quoted<Marker>(PhantomData<Marker>);

impl<M, T: Ranged<M>> Fragment<Quoted<M>> for T {
    #[inline]
    fn write_to(&self, template: &mut Template) {
        template.note_tree(self.tree_digest());
        template.parts.push(Part::Quote(self.byte_range().into()));
    }
}

/// A blanket implementation for references would be a second way to quote `&node`, and so ambiguous.
macro_rules! owned_and_borrowed {
    ($($($type:ty),+ => |$this:ident, $template:ident| $body:expr;)+) => {$($(
        impl Fragment for $type {
            #[inline]
            fn write_to(&self, $template: &mut Template) {
                let $this = self;
                $body;
            }
        }

        impl Fragment for &$type {
            #[inline]
            fn write_to(&self, template: &mut Template) {
                <$type as Fragment>::write_to(self, template);
            }
        }
    )+)+};
}

owned_and_borrowed! {
    &str, String, Cow<'_, str>, Arc<str>, Box<str> => |text, template| template.push_literal(text, None);
    char => |character, template| template.push_literal(character.encode_utf8(&mut [0; 4]), None);
    Template => |other, template| template.append(other);
    Need => |need, template| template.needs.push(need.clone());
    Literal => |literal, template| {
        let style = template.add_extra(Extra::Style(literal.style.clone()));
        template.push_literal(&literal.text, Some(style))
    };
    TrackedBuffer => |buffer, template| {
        let extra = template.add_extra(include(buffer));
        template.parts.push(Part::Include { extra })
    };
}

/// The buffer itself stays as it is. If its edits are refused, so is the commit that would include it.
fn include(buffer: &TrackedBuffer) -> Extra {
    if buffer.pending.is_empty() {
        return Extra::Include(Arc::new(buffer.woven.clone()));
    }
    let mut committed = buffer.clone();
    committed.commit().map_or_else(Extra::Refused, |()| Extra::Include(Arc::new(committed.woven)))
}

/// Marks the implementations for collections.
pub struct Each<Marker>(PhantomData<Marker>);

macro_rules! collections {
    ($($type:ty $(where $size:ident)?),+) => {$(
        impl<M, T: Fragment<M> $(, const $size: usize)?> Fragment<Each<M>> for $type {
            fn write_to(&self, template: &mut Template) {
                self.iter().for_each(|fragment| fragment.write_to(template));
            }
        }
    )+};
}

collections!(Option<T>, &Option<T>, Vec<T>, &Vec<T>, &[T], [T; N] where N);
