//! The rules that edits can break. Each check returns all the faults that it finds.
//!
//! | File | Rule | Error |
//! | --- | --- | --- |
//! | [`ranges`] | Every range is a range of the text. | bad range |
//! | [`nesting`] | Edited ranges nest or lie apart, and only one edit throws a range away. | overlap, conflict |
//! | [`quotes`] | A quote crosses no edit, and reaches no text that is thrown away. | overlap, stale quote |
//! | [`lost`] | Nothing vanishes unless it is dropped on purpose. | lost edit, lost destination |
//!
//! Two more faults come to light while planning: cycles in `plan::measure`, and key conflicts in `plan::keys`.

pub(super) mod lost;
pub(super) mod nesting;
pub(super) mod quotes;
pub(super) mod ranges;
