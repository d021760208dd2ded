//! Mutations that keep JSON well formed, and so get past the parser to what reads its values.

use libfuzzer_sys::fuzzer_mutate;
use serde_json::Value;

const EXTREMES: [i64; 8] = [-1, 0, 1, 0xffff, 0x7fff_ffff, 0x8000_0000, 0xffff_ffff, i64::MAX];

/// For `fuzz_mutator!`. It leaves to libFuzzer what is not JSON, and a quarter of the rest.
pub fn mutate_json(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut random = Random(seed.into());
    if random.below(4) > 0
        && let Ok(mut document) = serde_json::from_slice::<Value>(&data[..size])
    {
        let pointers = pointers(&document, String::new());
        let donor = document.pointer(&pointers[random.below(pointers.len())]).cloned();
        if let Some(value) = document.pointer_mut(&pointers[random.below(pointers.len())]) {
            mutate(value, donor.unwrap_or_default(), &mut random);
        }
        let json = document.to_string();
        if json.len() <= max_size {
            data[..json.len()].copy_from_slice(json.as_bytes());
            return json.len();
        }
    }
    fuzzer_mutate(data, size, max_size)
}

fn pointers(value: &Value, own: String) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => items.iter().enumerate().map(|(at, item)| (at.to_string(), item)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, field)| (key.clone(), field)).collect(),
        _ => Vec::new(),
    };
    let mut all: Vec<_> =
        children.into_iter().flat_map(|(key, child)| pointers(child, format!("{own}/{key}"))).collect();
    all.push(own);
    all
}

fn mutate(value: &mut Value, donor: Value, random: &mut Random) {
    match (random.below(8), &mut *value, donor) {
        (0, _, donor) => *value = donor,
        (1, Value::Number(_), _) => *value = EXTREMES[random.below(EXTREMES.len())].into(),
        (_, Value::Number(number), _) => {
            *value = number.as_i64().unwrap_or(0).saturating_add(random.below(17) as i64 - 8).into();
        }
        (_, Value::String(text), _) => {
            let mut bytes = text.clone().into_bytes();
            bytes.resize(text.len() + 24, 0);
            let len = fuzzer_mutate(&mut bytes, text.len(), text.len() + 24);
            *text = String::from_utf8_lossy(&bytes[..len]).into_owned();
        }
        (1 | 2, Value::Array(items), _) if !items.is_empty() => _ = items.remove(random.below(items.len())),
        (3..=6, Value::Array(items), _) if !items.is_empty() => {
            let copy = items[random.below(items.len())].clone();
            items.insert(random.below(items.len() + 1), copy);
        }
        (_, Value::Array(items), donor) => items.push(donor),
        (_, Value::Object(fields), Value::Object(others)) if !others.is_empty() => {
            let chosen = random.below(others.len());
            fields.extend(others.into_iter().nth(chosen));
        }
        (_, Value::Object(fields), _) if !fields.is_empty() => {
            let key = fields.keys().nth(random.below(fields.len())).cloned();
            fields.shift_remove(&key.unwrap_or_default());
        }
        (_, _, donor) => *value = donor,
    }
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}
