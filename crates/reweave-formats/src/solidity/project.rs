//! Foundry and Hardhat 3 spread the compiler's output over several files. This puts it together again.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::CompilerOutput;
use super::document::{Contract, Document, Evm, Source, parse};
use crate::map_file::{as_text, unreadable};
use crate::{Error, ErrorKind, url};

impl CompilerOutput {
    /// Reads the JSON at `path`, with the other files that belong to it. It may be:
    ///
    /// - whatever [`Self::from_json`] reads;
    /// - Foundry's `out/C.sol/C.json`, or a file in its `out/build-info`, which needs the `contract`;
    /// - Hardhat 3's `build-info/ID.json` or `ID.output.json`, or a contract's artifact.
    ///
    /// `read` gives the contents of a file, and `list` the paths of the files in a folder.
    ///
    /// # Errors
    ///
    /// As [`Self::from_json`], and if a file that belongs to it is missing or cannot be told from another.
    pub fn open(
        path: impl AsRef<Path>,
        contract: Option<&str>,
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
        mut list: impl FnMut(&Path) -> Vec<PathBuf>,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let contents = read(path).map_err(|error| unreadable(path, &error))?;
        let json = as_text(&contents)?;
        let mut files = Files { read: &mut read, list: &mut list };
        let fault = match Self::from_json(json) {
            Ok(output) => return Ok(files.with_hardhat_input(output, path)),
            Err(fault) => fault,
        };
        match parse::<Part>(json).map_err(|_| fault.clone())? {
            artifact @ Part { build_info_id: Some(_), .. } => files.hardhat_artifact(path, &artifact),
            artifact if artifact.bytecode.is_object() || artifact.deployed_bytecode.is_object() => {
                files.foundry_artifact(path, &artifact, parse(json)?, None)
            }
            Part { source_id_to_path: Some(names), output: None, .. } => {
                files.foundry_build(path, names, contract)
            }
            Part { input: Some(_), output: None, .. } => {
                files.hardhat_build(&path.with_extension("output.json"))
            }
            _ => Err(fault),
        }
    }
}

/// The fields that tell which of the tools' files this is, and lead to the others.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Part {
    build_info_id: Option<String>,
    contract_name: Option<String>,
    input_source_name: Option<String>,
    bytecode: Value,
    deployed_bytecode: Value,
    metadata: Value,
    id: Value,
    #[serde(rename = "source_id_to_path")]
    source_id_to_path: Option<Names>,
    input: Option<serde::de::IgnoredAny>,
    output: Option<serde::de::IgnoredAny>,
}

/// The path of each source of one run of the compiler, by id.
type Names = BTreeMap<u32, String>;

impl Part {
    /// The file and the name of the contract in a Foundry artifact.
    fn target(&self) -> Option<(&str, &str)> {
        let (file, name) = self.metadata["settings"]["compilationTarget"].as_object()?.iter().next()?;
        Some((file, name.as_str()?))
    }

    /// The sources that a Foundry artifact was compiled from, each with what its metadata says of it.
    fn sources(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.metadata["sources"].as_object().into_iter().flatten()
    }

    /// The path that `names` has for the file of this Foundry artifact.
    fn file_in<'a>(&self, names: &'a Names) -> Option<&'a str> {
        Some(names.get(&self.id.as_u64()?.try_into().ok()?)?)
    }

    /// Whether a run with these sources can have made this Foundry artifact.
    fn fits(&self, names: &Names) -> bool {
        let paths: std::collections::BTreeSet<_> = names.values().collect();
        let is_same_file = |(file, _)| self.id.is_null() || self.file_in(names) == Some(file);
        self.target().is_none_or(is_same_file) && self.sources().all(|(name, _)| paths.contains(name))
    }
}

struct Files<'a> {
    read: &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>,
    list: &'a mut dyn FnMut(&Path) -> Vec<PathBuf>,
}

impl Files<'_> {
    /// Hardhat 3 keeps the sources' texts in `ID.json`, beside `ID.output.json`.
    fn with_hardhat_input(&mut self, mut output: CompilerOutput, path: &Path) -> CompilerOutput {
        output.root = url::folder_of(path).to_owned();
        let id = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".output.json"));
        let input = id.and_then(|id| self.load::<Document>(&path.with_file_name(format!("{id}.json"))).ok());
        if let Some(input) = input.filter(|input| !input.input.sources.is_empty()) {
            output.document.input = input.input;
        } else if !output.document.format.as_str().is_some_and(|format| format.starts_with("hh3-")) {
            return output;
        }
        output.prefix = "project/";
        let own = output.document.sources.keys().find_map(|name| name.strip_prefix(output.prefix));
        output.root = own.and_then(|name| self.root_of(name, path)).unwrap_or_else(|| two_up(path));
        output
    }

    fn hardhat_build(&mut self, path: &Path) -> Result<CompilerOutput, Error> {
        let contents = (self.read)(path).map_err(|error| unreadable(path, &error))?;
        let output =
            as_text(&contents).and_then(CompilerOutput::from_json).map_err(|fault| fault.in_file(path))?;
        Ok(self.with_hardhat_input(output, path))
    }

    fn hardhat_artifact(&mut self, path: &Path, artifact: &Part) -> Result<CompilerOutput, Error> {
        let id = artifact.build_info_id.as_deref().unwrap_or_default();
        let (folder, _) = self.build_infos(path)?;
        let mut output = self.hardhat_build(&folder.join(format!("{id}.output.json")))?;
        for (file, contracts) in &mut output.document.contracts {
            let is_its_file = artifact.input_source_name.as_ref().is_none_or(|own| own == file);
            contracts.retain(|name, _| {
                is_its_file && artifact.contract_name.as_ref().is_none_or(|own| own == name)
            });
        }
        Ok(output)
    }

    /// Finds the artifact of `contract` among those of the run whose build info is at `path`.
    fn foundry_build(
        &mut self,
        path: &Path,
        names: Names,
        contract: Option<&str>,
    ) -> Result<CompilerOutput, Error> {
        let advice = "Foundry keeps the code in `out/FILE.sol/NAME.json`";
        let contract =
            contract.ok_or_else(|| Error::invalid("", "no contract is named").with_note(advice))?;
        let (file, name) =
            contract.rsplit_once(':').map_or((None, contract), |(file, name)| (Some(file), name));
        let out = url::normalize(&url::folder_of(path).join(".."));
        let mut found = Vec::new();
        for source in names.values().filter(|source| file.is_none_or(|file| file == *source)) {
            // Where two files have one name, Foundry keeps as many of their folders as tell them apart.
            let mut places =
                url::endings(Path::new(source)).map(|(_, it)| out.join(it).join(format!("{name}.json")));
            let is_its_own =
                |part: &Part| part.target().is_none_or(|(file, _)| file == source) && part.fits(&names);
            found.extend(places.find_map(|place| Some((self.load(&place).ok().filter(is_its_own)?, place))));
        }
        match &found[..] {
            [(artifact, place)] => {
                let evm = self.load(place)?;
                self.foundry_artifact(place, artifact, evm, Some(names))
            }
            [] => Err(Error::invalid("", format_args!("this build has no artifact of {contract:?}"))
                .with_note(advice)),
            _ => Err(Error::new(
                ErrorKind::Ambiguous,
                "",
                format_args!("{contract:?} is ambiguous; name it as FILE:NAME"),
            )),
        }
    }

    /// The `given` names serve if the artifact's own run cannot be told.
    fn foundry_artifact(
        &mut self,
        path: &Path,
        artifact: &Part,
        evm: Evm,
        given: Option<Names>,
    ) -> Result<CompilerOutput, Error> {
        let names = self.foundry_names(path, artifact).or_else(|fault| given.ok_or(fault))?;
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let by_place =
            (artifact.file_in(&names).unwrap_or_default(), file_name.split('.').next().unwrap_or_default());
        let (file, name) = artifact.target().unwrap_or(by_place);
        let root = self.root_of(file, path).unwrap_or_else(|| two_up(path));
        let contracts =
            BTreeMap::from([(file.to_owned(), BTreeMap::from([(name.to_owned(), Contract { evm })]))]);
        let source = |(id, name): (u32, String)| {
            let keccak256 = artifact.metadata["sources"][&name]["keccak256"].as_str().map(str::to_owned);
            (name, Source { id: Some(id), content: None, keccak256 })
        };
        let document =
            Document { contracts, sources: names.into_iter().map(source).collect(), ..Document::default() };
        Ok(CompilerOutput { document, root, prefix: "" })
    }

    /// Each run of the compiler numbers the sources anew, and an artifact does not say which run made it.
    fn foundry_names(&mut self, path: &Path, artifact: &Part) -> Result<Names, Error> {
        let (folder, mut infos) = self.build_infos(path)?;
        if let Some(id) = self.cached_build_id(path, artifact) {
            infos = vec![folder.join(format!("{id}.json"))];
        }
        let mut fitting: Vec<Names> =
            infos.iter().filter_map(|info| self.load::<Part>(info).ok()?.source_id_to_path).collect();
        fitting.retain(|names| artifact.fits(names));
        // Runs that differ only in files which the contract does not use are as good as each other.
        let is_used = |name: &String| {
            artifact.sources().next().is_none() || !artifact.metadata["sources"][name].is_null()
        };
        if fitting.len() > 1 {
            fitting.iter_mut().for_each(|names| names.retain(|_, name| is_used(name)));
            fitting.dedup();
        }
        let (count, folder) =
            (if fitting.is_empty() { "no file" } else { "more than one file" }, folder.display());
        let message = format!("{count} in `{folder}` fits this artifact; run `forge build --force`");
        let [names] = fitting.try_into().map_err(|_| Error::new(ErrorKind::Ambiguous, "", message))?;
        Ok(names)
    }

    /// The run that made an artifact, if Foundry's cache is in its usual place.
    fn cached_build_id(&mut self, path: &Path, artifact: &Part) -> Option<String> {
        let (file, name) = artifact.target()?;
        let root = self.root_of(file, path)?;
        let cache: Value = self.load(&root.join("cache/solidity-files-cache.json")).ok()?;
        let versions = cache["files"][file]["artifacts"][name].as_object()?.values();
        let mut profiles = versions.filter_map(Value::as_object).flat_map(|profiles| profiles.values());
        let out = root.join(cache["paths"]["artifacts"].as_str()?);
        let is_it = |entry: &&Value| {
            entry["path"].as_str().is_some_and(|it| url::absolute(&out.join(it)) == url::absolute(path))
        };
        Some(profiles.find(is_it)?["build_id"].as_str()?.to_owned())
    }

    /// The nearest `build-info` folder above an artifact, and its files in order.
    fn build_infos(&mut self, artifact: &Path) -> Result<(PathBuf, Vec<PathBuf>), Error> {
        let folders = url::folders_from(url::folder_of(artifact)).map(|folder| folder.join("build-info"));
        let found = folders.map(|folder| ((self.list)(&folder), folder)).find(|(files, _)| !files.is_empty());
        let missing = "it is the artifact of one contract, and no folder above it has the `build-info` that belongs to it";
        let (mut files, folder) = found.ok_or_else(|| Error::new(ErrorKind::MissingText, "", missing))?;
        files.sort();
        Ok((folder, files))
    }

    /// The nearest folder above `json` that holds the source `name`.
    fn root_of(&mut self, name: &str, json: &Path) -> Option<PathBuf> {
        url::folders_from(url::folder_of(json)).find(|folder| (self.read)(&folder.join(name)).is_ok())
    }

    fn load<T: DeserializeOwned>(&mut self, path: &Path) -> Result<T, Error> {
        let contents = (self.read)(path).map_err(|error| unreadable(path, &error))?;
        as_text(&contents).and_then(parse).map_err(|fault| fault.in_file(path))
    }
}

/// The project's folder by default: both tools write their files two folders below it.
fn two_up(json: &Path) -> PathBuf {
    url::normalize(&url::folder_of(json).join("../.."))
}
