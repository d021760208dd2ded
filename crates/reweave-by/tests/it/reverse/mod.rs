//! From Python to `.by`.

mod corpus;
mod nesting;
mod plain_python;
mod round_trips;

use reweave::Source;
use reweave::testing::assert_laws;
use reweave_by::{Options, Transpiled, transpile, transpile_reverse};

#[track_caller]
fn to_python(by: &str, options: &Options) -> Transpiled {
    transpile(Source::new("test.by", by), options).unwrap_or_else(|error| panic!("{error}\n{by}"))
}

#[track_caller]
fn to_by(python: &str, options: &Options) -> Transpiled {
    let by = transpile_reverse(Source::new("test.py", python), options);
    let by = by.unwrap_or_else(|error| panic!("{error}\n{python}"));
    assert_laws(by.map());
    by
}
