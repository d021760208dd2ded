//! What several fuzz targets share.

mod diagnostics;
mod export;
mod json;
mod laws;

pub use crate::diagnostics::assert_drawable;
pub use crate::export::assert_survives_export;
pub use crate::json::mutate_json;
pub use crate::laws::assert_lawful;
