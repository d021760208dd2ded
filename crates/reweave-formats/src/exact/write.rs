//! Writes `x_reweave`.

use reweave_map::{Labels, LineEnds, Origin, ProvenanceMap, Source, SourceSpan};

use super::{COPIED, DERIVED, LINE_ENDS, SYNTHETIC, VERSION};
use crate::json::{ObjectWriter, write_list};
use crate::scopes;
use crate::sink::Sink;
use crate::vlq::{pack_unsigned, to_unsigned, write_unsigned};

pub(crate) fn write(map: &ProvenanceMap) -> String {
    let mut out = Sink::with_capacity(16 * map.segments().len() + 256);
    let mut object = ObjectWriter::open(&mut out);
    object.key("version").text(&VERSION.to_string());
    write_text(object.key("output"), map.output());
    write_list(object.key("sources"), map.sources(), write_text);
    let labels = write_segments(object.key("segments"), map);
    write_list(object.key("labels"), labels, write_labels);
    write_spans(&mut object, "includes", map.includes());
    if let Some(text) = map.output().text() {
        let written = map.segments().filter(|segment| !segment.origin().is_copied());
        let pieces = written.filter_map(|segment| text.get(std::ops::Range::<usize>::from(segment.output())));
        object.string("written", &pieces.collect::<String>());
    }
    scopes::write_exact(&mut object, map);
    object.close();
    out.into_string()
}

fn write_text(out: &mut Sink, text: &Source) {
    let mut object = ObjectWriter::open(out);
    object.key("length").text(&u32::from(text.len()).to_string());
    text.digest().iter().for_each(|digest| object.string("digest", &digest.to_string()));
    let unusual = LINE_ENDS.iter().filter(|(ends, _)| *ends == text.line_ends() && *ends != LineEnds::Ascii);
    unusual.for_each(|(_, name)| object.string("lineEnds", name));
    object.close();
}

/// Writes the segments, and gives their labels in the order of first use, which is how they are numbered.
fn write_segments<'a>(out: &mut Sink, map: &'a ProvenanceMap) -> Vec<&'a Labels> {
    let (mut labels, mut numbers) = (Vec::new(), vec![Some(0)]);
    let (mut source, mut end) = (0u32, 0u32);
    out.byte(b'"');
    for (index, segment) in map.segments().enumerate() {
        let id = segment.labels_id().index();
        numbers.resize(numbers.len().max(id + 1), None);
        let number = *numbers[id].get_or_insert_with(|| {
            labels.push(segment.labels());
            labels.len() as u32
        });
        let kind = match segment.origin() {
            Origin::Copied(_) => COPIED,
            Origin::Derived(_) => DERIVED,
            _ => SYNTHETIC,
        };
        if index > 0 {
            out.byte(b',');
        }
        let mut put = |value: u32| out.word(pack_unsigned(value));
        put(number << 2 | kind);
        put(segment.output().len().into());
        if let Some(span) = segment.origin().span() {
            put(to_unsigned((span.source().index() as u32).wrapping_sub(source) as i32));
            put(to_unsigned(u32::from(span.range().start()).wrapping_sub(end) as i32));
            if kind == DERIVED {
                put(span.range().len().into());
            }
            (source, end) = (span.source().index() as u32, span.range().end().into());
        }
    }
    out.byte(b'"');
    labels
}

fn write_labels(out: &mut Sink, labels: &Labels) {
    let mut object = ObjectWriter::open(out);
    labels.pass().iter().for_each(|pass| object.string("pass", pass));
    labels.name().iter().for_each(|name| object.string("name", name));
    write_spans(&mut object, "sites", labels.sites());
    if labels.is_inferred() {
        object.key("inferred").text("true");
    }
    object.close();
}

fn write_spans(object: &mut ObjectWriter<'_>, key: &'static str, spans: &[SourceSpan]) {
    let mut text = String::new();
    for span in spans {
        let numbers = [span.source().index() as u32, span.range().start().into(), span.range().len().into()];
        numbers.into_iter().for_each(|number| write_unsigned(&mut text, number));
    }
    if !text.is_empty() {
        object.string(key, &text);
    }
}
