//! Issues one edit of a plan, checking each field against the text of its phase.

use reweave::{
    ColumnUnit, EditId, Edits, Fragment, Need, Place, Source, Template, TextRange, TextSize, literal, quote,
};

use super::schema::{self, Op, Part, PartFields};

/// The text that a phase was given.
pub(super) enum Text {
    /// Offsets are bytes, and the commit checks them. A phase then costs by its edits, not by its text.
    Unseen,
    Contiguous {
        source: Source,
        unit: ColumnUnit,
    },
}

impl Text {
    pub(super) fn issue(&self, edit: &schema::Edit, edits: &mut Edits) -> Checked<EditId> {
        refuse_unused_fields(edit)?;
        let range = || required(edit.range).and_then(|range| self.range(range)).within("range");
        let place = |place: &Option<_>, field| {
            required(place.as_ref()).and_then(|place| self.place(place)).within(field)
        };
        let with = self.template(&edit.with).within("with")?;
        let mut issued = match edit.op {
            Op::Replace => edits.replace(range()?, with),
            Op::Overwrite => edits.overwrite(range()?, with),
            Op::Delete => edits.delete(range()?),
            Op::Hoist => {
                let with = if edit.with.is_some() { with } else { Written::Parts(quote(range()?)) };
                edits.hoist_with(
                    range()?,
                    place(&edit.to, "to")?,
                    with,
                    self.template(&edit.leave).within("leave")?,
                )
            }
            Op::Insert => edits.insert(place(&edit.at, "at")?, with),
            Op::Prepend => match edit.at {
                None => edits.prepend(with),
                Some(schema::Place::Offset(at)) => edits.prepend_at(self.offset(at).within("at")?, with),
                Some(_) => {
                    return fault("a prepend goes at a bare offset; use `insert` for the side of a range")
                        .within("at");
                }
            },
            Op::Append => edits.append(with),
        };
        if let Some(depth) = edit.depth {
            issued = issued.depth(depth);
        }
        if let Some(key) = &edit.key {
            issued = issued.key(&**key);
        }
        for (index, need) in edit.needs.iter().flatten().enumerate() {
            issued = issued.needs(&self.need(need).within(format_args!("needs[{index}]"))?);
        }
        Ok(issued.id())
    }

    fn need(&self, need: &schema::Need) -> Checked<Need> {
        let with = self.template(&need.with).within("with")?;
        let made = match &need.key {
            Some(key) => Need::new(&**key, with),
            None => Need::unkeyed(with),
        };
        match need.at {
            Some(at) => Ok(made.at(self.offset(at).within("at")?)),
            None => Ok(made),
        }
    }

    fn template<'a>(&self, template: &'a Option<schema::Template<'_>>) -> Checked<Written<'a>> {
        let parts = match parts_of(template) {
            [] => return Ok(Written::Text("")),
            [Part::Text(text)] => return Ok(Written::Text(text)),
            parts => parts,
        };
        let mut template = Template::new();
        for (index, part) in parts.iter().enumerate() {
            match part {
                Part::Text(text) => _ = template.push(&**text),
                Part::Fields(fields) => {
                    self.push_part(fields, &mut template).within(format_args!("[{index}]"))?
                }
            }
        }
        Ok(Written::Parts(template))
    }

    fn push_part(&self, part: &PartFields, template: &mut Template) -> Checked<()> {
        match part {
            PartFields { text: Some(text), anchor, name, quote: None, indent: None, dedent: None } => {
                let anchor = anchor.map(|anchor| self.range(anchor).within("for")).transpose()?;
                let text = match anchor {
                    Some(anchor) => literal(text).standing_for(anchor),
                    None => literal(text).synthetic(),
                };
                template.push(name.iter().fold(text, |text, name| text.named(name.as_str())));
            }
            PartFields {
                quote: Some(range),
                indent: None,
                dedent: None,
                text: None,
                anchor: None,
                name: None,
            } => {
                template.push(self.range(*range).within("quote")?);
            }
            PartFields { quote: Some(range), indent, dedent, text: None, anchor: None, name: None } => {
                let quoted = quote(self.range(*range).within("quote")?);
                let quoted = dedent.iter().fold(quoted, |quoted, dedent| quoted.dedented(dedent.as_str()));
                template.push(indent.iter().fold(quoted, |quoted, indent| quoted.indented(indent.as_str())));
            }
            _ => {
                return fault(
                    "a part has either `text` (with `for`, `name`) or `quote` (with `indent`, `dedent`)",
                );
            }
        }
        Ok(())
    }

    fn place(&self, place: &schema::Place) -> Checked<Place> {
        let side = match place {
            schema::Place::Offset(offset) => return self.offset(*offset).map(Place::from),
            schema::Place::Side(side) => side,
        };
        let place = match (side.before, side.after) {
            (Some(range), None) => Place::before(self.range(range).within("before")?),
            (None, Some(range)) => Place::after(self.range(range).within("after")?),
            _ => return fault("a place has either `before` or `after`"),
        };
        Ok(place.with_depth(side.depth.unwrap_or(0)))
    }

    fn range(&self, schema::Range(start, end): schema::Range) -> Checked<TextRange> {
        if start.0 > end.0 {
            return fault(format!("the range [{}, {}] ends before it starts", start.0, end.0));
        }
        Ok(TextRange::new(self.offset(start)?, self.offset(end)?))
    }

    fn offset(&self, schema::Offset(offset): schema::Offset) -> Checked<TextSize> {
        let units = u32::try_from(offset).unwrap_or(u32::MAX);
        let Self::Contiguous { source, unit } = self else { return Ok(units.into()) };
        let lines = source.line_index().expect("a buffer has its text");
        if let Some(found) = lines.from_units(units, *unit) {
            return Ok(found);
        }
        let (name, hint) = match unit {
            ColumnUnit::Utf8 => ("bytes", "; if offsets count something else, set `units`"),
            ColumnUnit::Utf16 => ("UTF-16 units", ""),
            _ => ("characters", ""),
        };
        match lines.to_units(source.len(), *unit) {
            length if units > length => {
                fault(format!("{offset} is past the end of this phase's text, which has {length} {name}"))
            }
            _ => fault(format!("{offset} is inside a character, counting {name}{hint}")),
        }
    }
}

/// Most templates are one string, which needs no `Template` of its own.
enum Written<'a> {
    Text(&'a str),
    Parts(Template),
}

impl Fragment for Written<'_> {
    fn write_to(&self, template: &mut Template) {
        match self {
            Self::Text(text) => template.push(text),
            Self::Parts(parts) => template.push(parts),
        };
    }
}

fn parts_of<'a, 'json>(template: &'a Option<schema::Template<'json>>) -> &'a [Part<'json>] {
    template.as_ref().map_or(&[], |parts| &parts.0)
}

/// Reports each field that is allowed on this edit but has no effect on it, with the reason.
pub(super) fn ignored_fields(edit: &schema::Edit, mut report: impl FnMut((&'static str, &'static str))) {
    // An edit of an empty range is an insert.
    let has_range = edit.range.is_some_and(|schema::Range(start, end)| start.0 != end.0);
    if edit.key.is_some() && has_range && edit.op != Op::Hoist {
        report(("key", "only hoists, inserts, prepends and appends have keys"));
    }
    if edit.depth.is_some() && !has_range {
        report(("depth", "the edit has no range; the depth of a place goes inside `at`"));
    }
    let of_needs = edit.needs.iter().flatten().flat_map(|need| parts_of(&need.with));
    let mut parts = parts_of(&edit.with).iter().chain(parts_of(&edit.leave)).chain(of_needs);
    if parts.any(|part| matches!(part, Part::Fields(part) if part.name.is_some() && part.anchor.is_none())) {
        report(("name", "a `text` part without `for` stands for nothing, so it has no name"));
    }
}

/// A field that the operation would ignore most likely means that another operation was meant.
fn refuse_unused_fields(edit: &schema::Edit) -> Checked<()> {
    let used: &[&str] = match edit.op {
        Op::Replace | Op::Overwrite => &["range", "with"],
        Op::Delete => &["range"],
        Op::Hoist => &["range", "to", "with", "leave"],
        Op::Insert | Op::Prepend => &["at", "with"],
        Op::Append => &["with"],
    };
    let given = [
        ("range", edit.range.is_some()),
        ("with", !parts_of(&edit.with).is_empty()),
        ("at", edit.at.is_some()),
        ("to", edit.to.is_some()),
        ("leave", !parts_of(&edit.leave).is_empty()),
    ];
    match given.into_iter().find(|(field, is_given)| *is_given && !used.contains(field)) {
        Some((field, _)) => fault(format!("this operation takes only `{}`", used.join("`, `"))).within(field),
        None => Ok(()),
    }
}

/// What is wrong with a field. The path to it grows as the fault is passed up.
pub(super) struct Fault {
    pub(super) field: String,
    pub(super) cause: String,
}

type Checked<T> = Result<T, Fault>;

fn fault<T>(cause: impl Into<String>) -> Checked<T> {
    Err(Fault { field: String::new(), cause: cause.into() })
}

fn required<T>(field: Option<T>) -> Checked<T> {
    field.map_or_else(|| fault("it is missing, and this operation needs it"), Ok)
}

trait Within {
    fn within(self, outer: impl std::fmt::Display) -> Self;
}

impl<T> Within for Checked<T> {
    #[inline]
    fn within(self, outer: impl std::fmt::Display) -> Self {
        self.map_err(|Fault { field, cause }| {
            let dot = if field.is_empty() || field.starts_with('[') { "" } else { "." };
            Fault { field: format!("{outer}{dot}{field}"), cause }
        })
    }
}
