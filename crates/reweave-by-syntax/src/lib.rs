//! A lossless, error-tolerant parser for Python and .by.
