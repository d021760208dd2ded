//! What one run borrows, in a pipeline that outlives it.

/// Lets each run borrow a value whose type has a lifetime, such as `Env<'a>` below.
///
/// A pipeline is built once and used for all files, so its [environment type](crate::FrontEnd::Env) cannot
/// mention the lifetime of one run. Instead, implement this trait for the environment and name the borrowed
/// type as `Loan`. Then [lend](crate::Run::lend) a value to each run, and receive it in a [borrowing
/// pass](crate::Phase::borrowing_pass).
///
/// ```
/// use reweave::{Borrows, FrontEnd, Phase, Pipeline, Source, SyntaxError};
///
/// trait Db {
///     fn type_of(&self, file: u32) -> &str;
/// }
///
/// struct Env<'a> {
///     db: &'a dyn Db,
///     file: u32,
/// }
///
/// struct Options;
///
/// impl Borrows for Options {
///     type Loan<'a> = Env<'a>;
/// }
/// # struct Parser;
/// # impl FrontEnd for Parser {
/// #     type Tree = ();
/// #     type Env = Options;
/// #     fn parse(&self, _: &str, _: &Options, _: &mut Vec<SyntaxError>) {}
/// # }
/// # impl Db for Vec<String> {
/// #     fn type_of(&self, file: u32) -> &str { &self[file as usize] }
/// # }
///
/// let pipeline = Pipeline::new().phase(Phase::new("lower", Parser).borrowing_pass("annotate", |_, env, cx| {
///     cx.append([": ", env.db.type_of(env.file)]);
/// }));
///
/// let mut db = Vec::new();
/// for (file, name) in (0..).zip(["int", "str"]) {
///     db.push(name.to_owned());
///     let output = pipeline.with(&Options).lend(&Env { db: &db, file }).run(Source::new("in", "x"))?;
///     assert_eq!(output.text(), format!("x: {name}"));
/// }
/// # Ok::<(), reweave::PipelineError>(())
/// ```
pub trait Borrows: 'static {
    /// What each run borrows.
    type Loan<'a>: ?Sized + 'a;
}

/// A loan whose lifetime is forgotten. The bound is on the method, so that any run can have room for one.
pub(super) trait Loan<E: ?Sized> {
    fn show(&self, to: &mut dyn FnMut(&E::Loan<'_>))
    where
        E: Borrows;
}

pub(super) struct Held<'a, 'data: 'a, E: Borrows + ?Sized>(pub(super) &'a E::Loan<'data>);

impl<E: Borrows + ?Sized> Loan<E> for Held<'_, '_, E> {
    fn show(&self, to: &mut dyn FnMut(&E::Loan<'_>)) {
        to(self.0);
    }
}
