//! Makes a symbol of each name that a scope binds, and ties every occurrence to its symbol.

use rustc_hash::FxHashMap;

use super::{
    BindingKind, MODULE, Names, OccurrenceData, Role, ScopeId, ScopeKind, Symbol, SymbolData, SymbolId, Word,
};

/// The `global` and `nonlocal` statements.
type Declarations = FxHashMap<(ScopeId, Word), Role>;

pub(super) fn resolve(names: &mut Names) {
    let declared = names.occurrences.iter().filter(|it| matches!(it.role, Role::Global | Role::Nonlocal));
    let declarations: Declarations = declared.map(|it| ((it.scope, it.word), it.role)).collect();
    for id in 0..names.occurrences.len() {
        names.bind(id, &declarations);
    }
    for id in 0..names.occurrences.len() {
        let occurrence = &names.occurrences[id];
        let Some(symbol) = occurrence.symbol.or_else(|| names.look_up(occurrence, &declarations)) else {
            continue;
        };
        let data = &mut names.symbols[symbol as usize];
        data.occurrences.push(id as u32);
        if matches!(occurrence.role, Role::Bind(_)) {
            data.bindings.push(id as u32);
        }
        names.occurrences[id].symbol = Some(symbol);
    }
    for id in 0..names.symbols.len() {
        names.symbols[id].import_path = Symbol::new(names, id as u32).common_import_path();
    }
}

impl Names {
    fn bind(&mut self, id: usize, declarations: &Declarations) {
        let OccurrenceData { role: Role::Bind(kind), word, mut scope, statement_end, .. } =
            self.occurrences[id]
        else {
            return;
        };
        while kind == BindingKind::Walrus && self.scopes[scope as usize].kind == ScopeKind::Comprehension {
            scope = self.scopes[scope as usize].parent;
        }
        match declarations.get(&(scope, word)) {
            Some(Role::Global) => scope = MODULE,
            Some(_) => return,
            None => {}
        }
        let symbol = self.symbol_in(scope, word);
        self.occurrences[id].symbol = Some(symbol);
        if !matches!(kind, BindingKind::Annotation | BindingKind::Deletion) {
            self.symbols[symbol as usize].has_value_from.get_or_insert(statement_end);
        }
    }

    fn symbol_in(&mut self, scope: ScopeId, word: Word) -> SymbolId {
        *self.by_name.entry((scope, word)).or_insert_with(|| {
            let id = self.symbols.len() as u32;
            self.scopes[scope as usize].symbols.push(id);
            self.bound.insert(word);
            self.symbols.push(SymbolData {
                word,
                scope,
                has_value_from: None,
                occurrences: Vec::new(),
                bindings: Vec::new(),
                import_path: None,
            });
            id
        })
    }

    fn look_up(&self, occurrence: &OccurrenceData, declarations: &Declarations) -> Option<SymbolId> {
        let mut scope = occurrence.scope;
        // Only a class's body itself sees its names, and the type-parameter scopes directly in it.
        let mut sees_class = true;
        while scope != MODULE {
            let data = &self.scopes[scope as usize];
            if data.kind != ScopeKind::Class || sees_class {
                if declarations.get(&(scope, occurrence.word)) == Some(&Role::Global) {
                    break;
                }
                if let Some(&symbol) = self.by_name.get(&(scope, occurrence.word)) {
                    let has_value_from = self.symbols[symbol as usize].has_value_from;
                    let has_value = has_value_from.is_some_and(|from| from <= occurrence.range.start());
                    if data.kind != ScopeKind::Class || has_value {
                        return Some(symbol);
                    }
                }
            }
            sees_class &= data.kind == ScopeKind::TypeParams;
            scope = data.parent;
        }
        self.by_name.get(&(MODULE, occurrence.word)).copied()
    }
}
