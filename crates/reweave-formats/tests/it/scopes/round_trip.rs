//! Whatever the model can hold comes back from every dialect.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reweave_formats::scopes::{
    Binding, FrameType, GeneratedRange, Location, OriginalScope, Scopes, ScopesDialect,
};
use reweave_formats::{Position, SourceMap, WriteOptions};

use super::{DIALECTS, at, converted, map_with};

const SOURCES: u32 = 3;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(426), ..ProptestConfig::default() })]

    #[test]
    fn every_dialect_converts_to_every_other(choices in prop::collection::vec(any::<u16>(), 0..400)) {
        let scopes = Chooser(choices).scopes();
        let map = map_with(scopes.clone(), SOURCES as usize);
        for first in DIALECTS {
            let once = converted(&map, first);
            for second in DIALECTS {
                let twice = converted(&once, second).scopes().cloned().unwrap_or_default();
                prop_assert_eq!(&twice, &scopes, "{} then {}", first, second);
            }
        }
    }

    #[test]
    fn a_map_with_ranges_shows_its_dialect(choices in prop::collection::vec(any::<u16>(), 100..400)) {
        let scopes = Chooser(choices).scopes();
        prop_assume!(!scopes.ranges().is_empty());
        let map = map_with(scopes.clone(), SOURCES as usize);
        for dialect in [ScopesDialect::March2025, ScopesDialect::Joined, ScopesDialect::Split] {
            let json = map.write(&WriteOptions::new().scopes_dialect(dialect)).unwrap();
            let read = SourceMap::from_json(&json).unwrap();
            prop_assert_eq!((read.scopes_dialect(), read.scopes()), (Some(dialect), Some(&scopes)));
        }
    }

    #[test]
    fn any_string_of_items_is_refused_or_comes_back(text in "([A-J][A-Eg]{0,5},){0,12}[CFG][AB]{1,2}") {
        let json = format!(r#"{{"version":3,"sources":["a","b"],"names":["x","y"],"mappings":"","scopes":"{text}"}}"#);
        if let Ok(map) = SourceMap::from_json(&json) {
            let again = converted(&map, ScopesDialect::Split);
            prop_assert_eq!(again.scopes(), map.scopes());
        }
    }
}

#[test]
fn several_trees_of_one_source_get_a_root_where_the_dialect_needs_one() {
    let function = |name, line| OriginalScope::new(0, at(line, 2)..at(line, 9)).with_name(name);
    let range = GeneratedRange::new(at(0, 0)..at(0, 5)).with_definition(1);
    let map = map_with(Scopes::new(vec![function("f", 1), function("g", 3)], vec![range]).unwrap(), 1);
    assert_eq!(converted(&map, ScopesDialect::Split).scopes(), map.scopes());

    let root = OriginalScope::new(0, at(1, 2)..at(3, 9));
    let originals = vec![root, function("f", 1).with_parent(0), function("g", 3).with_parent(0)];
    let range = GeneratedRange::new(at(0, 0)..at(0, 5)).with_definition(2);
    let expected = Scopes::new(originals, vec![range]).unwrap();
    assert_eq!(converted(&map, ScopesDialect::Joined).scopes(), Some(&expected));
}

#[test]
fn depth_is_no_limit() {
    const DEPTH: u32 = 100_000;
    let extent = |level| at(0, level)..at(0, 2 * DEPTH - level);
    let mut originals = vec![OriginalScope::new(0, extent(0))];
    let mut ranges = vec![GeneratedRange::new(extent(0))];
    for level in 1..DEPTH {
        let parent = level as usize - 1;
        originals.push(OriginalScope::new(0, extent(level)).with_parent(parent).with_stack_frame(true));
        let range = GeneratedRange::new(extent(level)).with_parent(parent).with_definition(parent + 1);
        ranges.push(range.with_call_site(Location::new(0, at(0, level - 1))));
    }
    let map = converted(&map_with(Scopes::new(originals, ranges).unwrap(), 1), ScopesDialect::Joined);
    assert_eq!(map.frames(at(0, DEPTH)).len(), DEPTH as usize);
}

/// Builds valid scopes from a list of arbitrary numbers.
struct Chooser(Vec<u16>);

impl Chooser {
    fn below(&mut self, limit: u32) -> u32 {
        u32::from(self.0.pop().unwrap_or(0)) % limit
    }

    fn word(&mut self) -> Option<String> {
        Some(self.below(9)).filter(|&number| number > 1).map(|number| format!("wörd{number}"))
    }

    fn step(&mut self, position: &mut Position) -> Position {
        *position = match self.below(3) {
            2 => at(position.line() + 1 + self.below(40), self.below(40)),
            _ => at(position.line(), position.column() + self.below(3) * self.below(40)),
        };
        *position
    }

    fn scopes(&mut self) -> Scopes {
        let (mut originals, mut ranges) = (Vec::new(), Vec::new());
        for source in 0..SOURCES {
            if self.below(4) > 0 {
                self.original(&mut originals, source, None, &mut Position::default());
            }
        }
        let mut position = Position::default();
        for _ in 0..self.below(4) {
            self.range(&mut ranges, &originals, None, &mut position);
        }
        Scopes::new(originals, ranges).unwrap()
    }

    fn original(
        &mut self,
        all: &mut Vec<OriginalScope>,
        source: u32,
        parent: Option<usize>,
        at: &mut Position,
    ) {
        let start = self.step(at);
        let variables: Vec<_> = (0..self.below(4)).filter_map(|_| self.word()).collect();
        let scope = OriginalScope::new(source, start..start).with_stack_frame(self.below(2) == 1);
        let scope = self.word().into_iter().fold(scope, OriginalScope::with_name);
        let scope = self.word().into_iter().fold(scope, OriginalScope::with_kind);
        let index = all.len();
        all.push(parent.into_iter().fold(scope, OriginalScope::with_parent).with_variables(variables));
        while self.below(5) > 2 {
            self.original(all, source, Some(index), at);
        }
        all[index].set_end(self.step(at));
    }

    fn range(
        &mut self,
        all: &mut Vec<GeneratedRange>,
        originals: &[OriginalScope],
        parent: Option<usize>,
        position: &mut Position,
    ) {
        let start = self.step(position);
        let frame_type = [FrameType::None, FrameType::Original, FrameType::Hidden][self.below(3) as usize];
        let mut range = GeneratedRange::new(start..start).with_frame_type(frame_type);
        let mut last_change = start;
        let definition = self.below(originals.len() as u32 + 1) as usize;
        if let Some(scope) = originals.get(definition) {
            let bindings: Vec<_> = scope.variables().map(|_| self.binding(start, &mut last_change)).collect();
            range = range.with_definition(definition).with_bindings(bindings);
            if self.below(2) == 1 {
                range = range
                    .with_call_site(Location::new(self.below(SOURCES), at(self.below(3), self.below(50))));
            }
        }
        let index = all.len();
        all.push(parent.into_iter().fold(range, GeneratedRange::with_parent));
        while self.below(5) > 2 {
            self.range(all, originals, Some(index), position);
        }
        *position = last_change.max(*position);
        all[index].set_end(self.step(position));
    }

    fn binding(&mut self, mut from: Position, last_change: &mut Position) -> Binding {
        let mut binding = self.word().map_or_else(Binding::unavailable, Binding::to);
        for _ in 0..self.below(3) {
            binding.change_at(self.step(&mut from), self.word().map(Into::into));
        }
        *last_change = from.max(*last_change);
        binding
    }
}
