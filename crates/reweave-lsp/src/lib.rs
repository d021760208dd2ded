//! A language-server proxy for any reweave pipeline.
