//! The reference transpiler: .by to Python and back.
