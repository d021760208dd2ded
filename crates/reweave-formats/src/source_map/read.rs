//! Reads a map's JSON, strictly or leniently.

use reweave_map::Source;

use super::{Head, Names, SourceEntry, SourceMap, sections};
use crate::debug_id::DebugId;
use crate::error::{Error, ErrorKind, Problems};
use crate::json::{self, Object, Text, Value};
use crate::limits::{MAX_REPEATED_ROOT, MAX_SOURCES};
use crate::mappings::{self, Decoded, RangesDialect};
use crate::scopes::{self, Encoded, Field, ScopesDialect};

/// How to read a map: strictly or leniently, and in which dialects.
///
/// ```
/// use reweave_formats::{ReadOptions, SourceMap};
///
/// let json = r#"{"version": 3, "sources": ["a.js"], "mappings": "AAAA,CCAA"}"#;
/// assert!(SourceMap::read(json, &ReadOptions::strict()).is_err());
///
/// let (map, skipped) = SourceMap::read(json, &ReadOptions::lenient())?;
/// assert_eq!(map.mappings().nth(1).unwrap().original(), None);
/// assert_eq!((skipped[0].field(), skipped[0].offset()), (Some("mappings"), Some(5)));
/// # Ok::<(), reweave_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub(crate) is_strict: bool,
    ranges: Option<RangesDialect>,
    scopes: Option<ScopesDialect>,
}

impl ReadOptions {
    /// Fails on any problem in the map.
    pub fn strict() -> Self {
        Self { is_strict: true, ranges: None, scopes: None }
    }

    /// Skips the problems that the standard lets a reader ignore, and reports them as warnings.
    pub fn lenient() -> Self {
        Self { is_strict: false, ..Self::strict() }
    }

    /// Sets the dialect of `rangeMappings`. By default it is guessed, with a warning if several fit.
    #[must_use]
    pub fn ranges_dialect(mut self, dialect: impl Into<Option<RangesDialect>>) -> Self {
        self.ranges = dialect.into();
        self
    }

    /// Sets the dialect of `scopes`. By default it is detected from the field's content.
    #[must_use]
    pub fn scopes_dialect(mut self, dialect: impl Into<Option<ScopesDialect>>) -> Self {
        self.scopes = dialect.into();
        self
    }
}

impl SourceMap {
    /// Reads a map strictly, guessing its dialects. To be warned when a guess is uncertain, use
    /// [`Self::read`].
    ///
    /// # Errors
    ///
    /// On the first problem. The error gives the field and the position in it.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        Self::read(json, &ReadOptions::strict()).map(|(map, _)| map)
    }

    /// Reads a map. It also returns warnings about anything that was skipped or guessed.
    ///
    /// A byte order mark is ignored, and so is a first line that starts with `)]}'`.
    ///
    /// # Errors
    ///
    /// On the first problem that the options do not allow. The error gives the field and the position in it.
    pub fn read(json: &str, options: &ReadOptions) -> Result<(Self, Vec<Error>), Error> {
        let object = match json::parse(json, document_start(json))? {
            Value::Object(object) => object,
            other => {
                return Err(Error::invalid(
                    "",
                    format_args!("not a source map: {}", other.is_not("an object")),
                ));
            }
        };
        let mut problems = Problems::new(options.is_strict);
        let map = Fields { object, options, problems: &mut problems }.into_map()?;
        Ok((map, problems.into_vec()))
    }
}

/// The offset after what may come before the JSON.
fn document_start(json: &str) -> usize {
    let mut rest = json.strip_prefix('\u{feff}').unwrap_or(json);
    if let Some(guarded) = rest.strip_prefix(")]}'") {
        rest = &guarded[guarded.find(['\n', '\r']).unwrap_or(0)..];
    }
    json.len() - rest.len()
}

/// The fields of one map, each taken out as it is read.
pub(super) struct Fields<'json, 'a> {
    pub(super) object: Object<'json>,
    pub(super) options: &'a ReadOptions,
    pub(super) problems: &'a mut Problems,
}

impl<'json> Fields<'json, '_> {
    pub(super) fn into_map(mut self) -> Result<SourceMap, Error> {
        self.check_version()?;
        let mut map = match self.object.take("sections") {
            Some(sections) => sections::flatten(sections, &mut self)?,
            None => self.regular_map()?,
        };
        map.head.file = self.string("file")?.map(|file| file.to_string());
        map.head.debug_id = self.debug_id()?;
        map.head.extensions = self.object.rest().map(|(key, json)| (key.into(), json.into())).collect();
        Ok(map)
    }

    fn check_version(&mut self) -> Result<(), Error> {
        match self.object.require("version") {
            Ok(version) if version.as_u32() == Some(3) => Ok(()),
            Ok(version) => self.problems.report(Error::invalid("version", version.is_not("the number 3"))),
            Err(missing) => self.problems.report(missing),
        }
    }

    fn regular_map(&mut self) -> Result<SourceMap, Error> {
        let text = self.object.require("mappings")?.into_text("mappings")?;
        let source_root = self.string("sourceRoot")?.map(|root| root.to_string());
        let sources = self.sources(source_root.as_deref().unwrap_or_default())?;
        let mut head = Head { source_root, sources, names: self.names()?, ..Head::default() };
        let mut decoded = mappings::decode(&text, head.sources.len(), head.names.len(), self.problems)?;
        let ranges_dialect = self.range_flags(&mut decoded)?;
        let scopes_dialect = self.scopes(&mut head)?;
        let (last_line, mappings) = (decoded.last_line, decoded.into_sorted());
        let has_ranges = ranges_dialect.is_some();
        Ok(SourceMap {
            mappings,
            last_line,
            has_ranges,
            head,
            ranges_dialect,
            scopes_dialect,
            ..SourceMap::default()
        })
    }

    fn sources(&mut self, root: &str) -> Result<Vec<SourceEntry>, Error> {
        let names = self.object.require("sources")?.into_array("sources")?;
        if names.len() > MAX_SOURCES {
            let message = format!("there are {}, past the limit of {MAX_SOURCES}", names.len());
            return Err(Error::new(ErrorKind::TooLarge, "sources", message));
        }
        if root.len().saturating_mul(names.len()) > MAX_REPEATED_ROOT {
            let message =
                format!("put before every source, it passes the limit of {MAX_REPEATED_ROOT} bytes");
            return Err(Error::new(ErrorKind::TooLarge, "sourceRoot", message));
        }
        let names = self.nullable_strings("sources", names)?;
        let mut contents = self.optional_strings("sourcesContent")?.into_iter();
        let mut hashes = self.optional_strings("sourcesHash")?.into_iter();
        let entry = |name: Option<Text<'_>>| SourceEntry {
            name: name.map(|name| name.to_string()),
            content: contents.next().flatten().map(|text| Source::new("", text.into_string())),
            hash: hashes.next().flatten().map(|hash| hash.to_string()),
            is_ignored: false,
        };
        let mut sources: Vec<_> = names.into_iter().map(entry).collect();
        self.mark_ignored(&mut sources)?;
        Ok(sources)
    }

    fn mark_ignored(&mut self, sources: &mut [SourceEntry]) -> Result<(), Error> {
        let Some((key, list)) = self.either("ignoreList", "x_google_ignoreList") else { return Ok(()) };
        let wanted = format!("the index of a source (below {})", sources.len());
        for (place, entry) in self.items(key, list)?.iter().enumerate() {
            match entry.as_u32().and_then(|index| sources.get_mut(index as usize)) {
                Some(source) => source.is_ignored = true,
                None => self.wrong_entry(key, place, entry, &wanted)?,
            }
        }
        Ok(())
    }

    fn names(&mut self) -> Result<Names, Error> {
        let mut names = Names::default();
        for (place, entry) in self.list("names")?.iter().enumerate() {
            if entry.as_str().is_none() {
                self.wrong_entry("names", place, entry, "a string")?;
            }
            names.push(entry.as_str().unwrap_or_default());
        }
        Ok(names)
    }

    fn range_flags(&mut self, decoded: &mut Decoded) -> Result<Option<RangesDialect>, Error> {
        let Some(text) = self.string("rangeMappings")? else { return Ok(None) };
        mappings::apply_flags(&text, self.options.ranges, &mut decoded.mappings, self.problems)
    }

    fn scopes(&mut self, head: &mut Head) -> Result<Option<ScopesDialect>, Error> {
        // Without `scopes`, a field named `ranges` is somebody's own.
        let Some(scopes) = self.scopes_field("scopes")? else { return Ok(None) };
        let encoded = Encoded { scopes, ranges: self.scopes_field("ranges")? };
        let names: Vec<_> = head.names.iter().collect();
        let decoded =
            scopes::decode(&encoded, &names, head.sources.len(), self.options.scopes, self.problems)?;
        let (scopes, dialect) = decoded.unzip();
        head.scopes = scopes;
        Ok(dialect)
    }

    fn scopes_field(&mut self, key: &str) -> Result<Option<Field>, Error> {
        match self.object.take(key) {
            None => Ok(None),
            Some(Value::String(text)) => Ok(Some(Field::One(text.to_string()))),
            Some(Value::Array(items)) => {
                let items = self.nullable_strings(key, items)?.into_iter();
                Ok(Some(Field::Many(items.map(|item| item.map(|text| text.to_string())).collect())))
            }
            Some(other) => self.wrong_type(key, &other, "a string or an array"),
        }
    }

    fn debug_id(&mut self) -> Result<Option<DebugId>, Error> {
        let Some((key, value)) = self.either("debugId", "debug_id") else { return Ok(None) };
        match value.as_str().map(str::parse::<DebugId>) {
            Some(Ok(id)) => Ok(Some(id)),
            Some(Err(error)) => self.problems.report(error.inside(key)).map(|()| None),
            None => self.wrong_type(key, &value, "a string"),
        }
    }

    /// A field that also has an older key, which counts only if the new one is missing.
    fn either(&mut self, key: &'static str, older: &'static str) -> Option<(&'static str, Value<'json>)> {
        let fallback = self.object.take(older).map(|value| (older, value));
        self.object.take(key).map(|value| (key, value)).or(fallback)
    }

    fn string(&mut self, key: &str) -> Result<Option<Text<'json>>, Error> {
        match self.object.take(key) {
            None => Ok(None),
            Some(Value::String(text)) => Ok(Some(text)),
            Some(other) => self.wrong_type(key, &other, "a string"),
        }
    }

    fn list(&mut self, key: &str) -> Result<Vec<Value<'json>>, Error> {
        self.object.take(key).map_or(Ok(Vec::new()), |value| self.items(key, value))
    }

    fn items(&mut self, key: &str, value: Value<'json>) -> Result<Vec<Value<'json>>, Error> {
        match value {
            Value::Array(items) => Ok(items),
            other => self.wrong_type(key, &other, "an array"),
        }
    }

    fn optional_strings(&mut self, key: &str) -> Result<Vec<Option<Text<'json>>>, Error> {
        let items = self.list(key)?;
        self.nullable_strings(key, items)
    }

    fn nullable_strings(
        &mut self,
        key: &str,
        items: Vec<Value<'json>>,
    ) -> Result<Vec<Option<Text<'json>>>, Error> {
        let string = |(place, item)| match item {
            Value::String(text) => Ok(Some(text)),
            Value::Null => Ok(None),
            other => self.wrong_entry(key, place, &other, "a string or null").map(|()| None),
        };
        items.into_iter().enumerate().map(string).collect()
    }

    /// Reports a field of the wrong type, and gives what its absence would.
    fn wrong_type<T: Default>(&mut self, key: &str, value: &Value<'_>, wanted: &str) -> Result<T, Error> {
        self.problems.report(Error::invalid(key, value.is_not(wanted))).map(|()| T::default())
    }

    fn wrong_entry(&mut self, key: &str, place: usize, value: &Value<'_>, wanted: &str) -> Result<(), Error> {
        if self.problems.is_full() {
            Ok(())
        } else {
            self.wrong_type(&format!("{key}[{place}]"), value, wanted)
        }
    }
}
