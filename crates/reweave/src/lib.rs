//! Compiler passes that never lose track of where text came from.
