//! Source map formats: ECMA-426 with its proposals, and Solidity.
