//! The fields of the compiler's JSON that source maps need.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{Error, ErrorKind};

pub(super) fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    let mut json = json.strip_prefix('\u{feff}').unwrap_or(json);
    // The `solcjs` command puts notes ahead of its JSON.
    while let Some((_, rest)) = json.strip_prefix(">>>").and_then(|note| note.split_once('\n')) {
        json = rest;
    }
    serde_json::from_str(json).map_err(|why| {
        let kind = if why.is_data() { ErrorKind::Invalid } else { ErrorKind::Syntax };
        Error::new(kind, "", format!("not the output of `solc --standard-json`: {why}"))
    })
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, expecting = "an object")]
pub(super) struct Document {
    pub(super) contracts: BTreeMap<String, BTreeMap<String, Contract>>,
    pub(super) sources: BTreeMap<String, Source>,
    pub(super) errors: Vec<Diagnostic>,
    /// This and `output` are the two halves of a build-info file.
    pub(super) input: Input,
    pub(super) output: Option<Box<Document>>,
    #[serde(rename = "_format")]
    pub(super) format: Value,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Input {
    pub(super) sources: BTreeMap<String, Source>,
}

#[derive(Debug, Deserialize)]
pub(super) struct Source {
    pub(super) id: Option<u32>,
    pub(super) content: Option<String>,
    #[serde(skip)]
    pub(super) keccak256: Option<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Diagnostic {
    pub(super) severity: String,
    pub(super) message: String,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, expecting = "a contract")]
pub(super) struct Contract {
    pub(super) evm: Evm,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Evm {
    pub(super) bytecode: Bytecode,
    pub(super) deployed_bytecode: Bytecode,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Bytecode {
    pub(super) object: Option<String>,
    pub(super) source_map: Option<String>,
    pub(super) generated_sources: Vec<GeneratedSource>,
}

#[derive(Debug, Deserialize)]
pub(super) struct GeneratedSource {
    pub(super) id: u32,
    pub(super) name: String,
    pub(super) contents: Option<String>,
}
