//! The JSON that the compiler writes.

use std::path::{Path, PathBuf};

use super::document::{Bytecode, Document, parse};
use super::{Program, SourceFile};
use crate::{Error, ErrorKind};

/// The output of `solc --standard-json`, or a build-info file that holds one.
///
/// Foundry and Hardhat 3 spread it over several files, which [`Self::open`] puts together.
///
/// ```
/// use reweave_formats::solidity::{Code, CompilerOutput};
///
/// let output = CompilerOutput::from_json(
///     r#"{"sources": {"A.sol": {"id": 0}},
///         "contracts": {"A.sol": {"A": {"evm": {
///             "deployedBytecode": {"object": "5f5ffd", "sourceMap": "0:13:0:-:0;;"}}}}}}"#,
/// )?;
/// let program = output.program("A", Code::Runtime)?;
/// let span = program.instruction_at(2)?.entry().span().unwrap();
/// assert_eq!(program.source(span.source()).unwrap().name(), "A.sol");
/// # Ok::<(), reweave_formats::Error>(())
/// ```
#[derive(Debug)]
pub struct CompilerOutput {
    pub(super) document: Document,
    pub(super) root: PathBuf,
    /// What the tool put before the paths of the project's files, to make the compiler's names.
    pub(super) prefix: &'static str,
}

/// Which of a contract's two pieces of bytecode is meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// `deployedBytecode`: what runs when the contract is called.
    #[default]
    Runtime,
    /// `bytecode`: what runs once, to deploy it.
    Creation,
}

impl CompilerOutput {
    /// Reads the JSON. Fields that source maps do not need, the AST among them, are passed over.
    ///
    /// # Errors
    ///
    /// If it is not such JSON, or has no contracts. If the compiler failed, the error quotes its reason.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        let mut document: Document = parse(json)?;
        if let Some(output) = document.output.take() {
            document = Document { input: document.input, format: document.format, ..*output };
        }
        if document.contracts.is_empty() {
            let message = match document.errors.iter().find(|error| error.severity == "error") {
                Some(error) => format!("there are none, because the compiler failed: {}", error.message),
                None => "there are none; expected the output of `solc --standard-json`".to_owned(),
            };
            return Err(Error::invalid("contracts", message));
        }
        Ok(Self { document, root: PathBuf::new(), prefix: "" })
    }

    /// The folder that the [paths](SourceFile::path) of sources start from, as far as [`Self::open`] can tell.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// The file and the name of each contract.
    pub fn contracts(&self) -> impl Iterator<Item = (&str, &str)> {
        let files = self.document.contracts.iter();
        files.flat_map(|(file, contracts)| contracts.keys().map(move |name| (file.as_str(), name.as_str())))
    }

    /// The code of `contract`, which is given as `Name` or as `File.sol:Name`.
    ///
    /// # Errors
    ///
    /// If not exactly one contract has that name, or its code or map is missing or malformed.
    pub fn program(&self, contract: &str, code: Code) -> Result<Program, Error> {
        let (file, name) = self.find(contract)?;
        let evm = &self.document.contracts[file][name].evm;
        let (key, bytecode) = match code {
            Code::Runtime => ("evm.deployedBytecode", &evm.deployed_bytecode),
            Code::Creation => ("evm.bytecode", &evm.bytecode),
        };
        let path = format!("contracts[{file:?}].{name}.{key}");
        let missing = |field| {
            let message = format!("it is missing; add `{key}.{field}` to the compiler's `outputSelection`");
            Error::invalid(field, message).inside(&path)
        };
        let object = bytecode.object.as_deref().ok_or_else(|| missing("object"))?;
        if object.is_empty() {
            return Err(Error::invalid("", format!("{name} has no code: it is abstract, or an interface")));
        }
        let source_map = bytecode.source_map.as_deref().ok_or_else(|| missing("sourceMap"))?;
        let mut program = Program::new(object, source_map).map_err(|error| error.inside(&path))?;
        program.sources = self.sources(bytecode);
        Ok(program)
    }

    fn find(&self, contract: &str) -> Result<(&str, &str), Error> {
        let is_meant = |&(file, name): &(&str, &str)| match contract.rsplit_once(':') {
            Some(qualified) => qualified == (file, name) || qualified == (self.path_of(file), name),
            None => contract == name,
        };
        match self.contracts().filter(is_meant).collect::<Vec<_>>()[..] {
            [found] => Ok(found),
            [] => Err(Error::invalid(
                "",
                format!("no contract {contract:?}; there are {}", list(self.contracts())),
            )),
            ref several => {
                let message =
                    format!("{contract:?} is ambiguous; name one of {}", list(several.iter().copied()));
                Err(Error::new(ErrorKind::Ambiguous, "", message))
            }
        }
    }

    fn path_of<'a>(&self, name: &'a str) -> &'a str {
        name.strip_prefix(self.prefix).unwrap_or(name)
    }

    fn sources(&self, bytecode: &Bytecode) -> Vec<SourceFile> {
        let given = self.document.sources.iter().filter_map(|(name, source)| {
            let text = self.document.input.sources.get(name).and_then(|input| input.content.clone());
            let (path, keccak256) = (self.path_of(name).to_owned(), source.keccak256.clone());
            Some(SourceFile {
                id: source.id?,
                name: name.clone(),
                path,
                text,
                keccak256,
                is_generated: false,
            })
        });
        let generated = bytecode.generated_sources.iter().map(|source| SourceFile {
            id: source.id,
            name: source.name.clone(),
            path: source.name.clone(),
            text: source.contents.clone(),
            keccak256: None,
            is_generated: true,
        });
        let mut sources: Vec<_> = given.chain(generated).collect();
        sources.sort_by_key(SourceFile::id);
        sources
    }
}

fn list<'a>(mut contracts: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let names: Vec<_> = contracts.by_ref().take(20).map(|(file, name)| format!("{file}:{name}")).collect();
    match contracts.count() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}
