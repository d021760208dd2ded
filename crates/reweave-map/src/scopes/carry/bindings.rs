//! Restates the bindings of the inputs in terms of the output.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::iter::successors;
use std::sync::Arc;

use super::identifiers::{Fate, substitute, variables};
use super::layer::change_points;
use super::stretches::Stretch;
use super::{Budget, Coordinate, World};
use crate::scopes::{Binding, ScopesError};

type Expression = Option<Arc<str>>;

/// A variable in the bindings of an input's range: the input, the index of the range, and the name.
type Mention<'a> = (u32, usize, &'a str);

pub(super) struct Binder<'a, P> {
    world: &'a World<'a, P>,
    /// What a variable of the input has become in a node, by a rename or as an argument of an inlined call.
    replacements: HashMap<(usize, &'a str), Expression>,
    /// The variables that go by their own names, and so shadow those further out, whatever became of them.
    declared: HashSet<Mention<'a>>,
    /// The number of each variable in each of the step's own scopes.
    own_variables: HashMap<(usize, &'a str), usize>,
}

impl<'a, P: Coordinate> Binder<'a, P> {
    pub(super) fn new(world: &'a World<'a, P>, budget: &mut Budget) -> Result<Self, ScopesError> {
        let mut own_variables = HashMap::new();
        for (index, scope) in world.step.own.iter().flat_map(|own| own.originals.iter().enumerate()) {
            own_variables.extend(scope.variables().enumerate().map(|(nth, name)| ((index, name), nth)));
        }
        let replacements = find_renames(world, budget)?;
        let mut binder = Self { world, replacements, declared: find_declared(world), own_variables };
        // A node comes after its parent, so a caller's arguments are settled before those that use them.
        for (index, node) in world.nodes.iter().enumerate() {
            for (parameter, argument) in
                node.inlined_at.iter().flat_map(|site| world.step.calls.get(site)).flatten()
            {
                let fate =
                    |variable, budget: &mut Budget| binder.by_replacements(node.parent, variable, budget);
                let value = restate(argument.as_ref(), budget, fate)?;
                binder.replacements.insert((index, parameter), value);
            }
        }
        Ok(binder)
    }

    pub(super) fn bindings(
        &self,
        stretch: &Stretch,
        budget: &mut Budget,
    ) -> Result<Vec<Binding<P>>, ScopesError> {
        let count = self.world.input_range(stretch.node).bindings.len();
        let mut bindings: Vec<Binding<P>> = Vec::with_capacity(count);
        for (output, input) in self.moments(stretch, budget)? {
            for nth in 0..count {
                let value = self.value(stretch, nth, output, input, budget)?;
                match bindings.get_mut(nth) {
                    None => bindings.push(Binding { initial: value, changes: Vec::new() }),
                    Some(binding) if binding.shared_at(output) != value.as_ref() => {
                        binding.change_at(output, value)
                    }
                    Some(_) => {}
                }
            }
        }
        Ok(bindings)
    }

    /// The start of the stretch and each place in it where a binding may change, in the output and the input.
    fn moments(&self, stretch: &Stretch, budget: &mut Budget) -> Result<Vec<(P, P)>, ScopesError> {
        let world = self.world;
        let mut parts = &world.parts[stretch.parts.clone()];
        let changes = change_points(std::slice::from_ref(world.input_range(stretch.node)));
        let own_changes = |part: usize| world.own.changes_until(parts[part].start);
        if changes.is_empty() && own_changes(0) == own_changes(parts.len() - 1) {
            parts = &parts[..1];
        }
        let mut moments = Vec::new();
        for part in parts {
            // Text that was quoted into the range stands, as far as the range knows, at its site.
            let (mut context, mut input) = (part.context, part.origin.start);
            while let Some(inner) = context.filter(|_| context != world.nodes[stretch.node].context) {
                budget.spend(1)?;
                (context, input) = (world.contexts[inner].outer, world.contexts[inner].site.start);
            }
            moments.push((part.start, input));
        }
        budget.spend(parts.len() + changes.len())?;
        moments.dedup_by_key(|&mut (output, input)| {
            (world.own.changes_until(output), changes.partition_point(|&change| change <= input))
        });
        Ok(moments)
    }

    /// The expression at `output` for variable `nth`, given what it was at `input`.
    fn value(
        &self,
        stretch: &Stretch,
        nth: usize,
        output: P,
        input: P,
        budget: &mut Budget,
    ) -> Result<Expression, ScopesError> {
        let expression = self.world.input_range(stretch.node).bindings[nth].shared_at(input);
        restate(expression, budget, |variable, budget| {
            match self.by_own_scopes(stretch, variable, output, budget)? {
                Some(fate) => Ok(fate),
                None => self.by_replacements(Some(stretch.node), variable, budget),
            }
        })
    }

    fn by_own_scopes(
        &self,
        stretch: &Stretch,
        variable: &'a str,
        output: P,
        budget: &mut Budget,
    ) -> Result<Option<Fate<'a>>, ScopesError> {
        let own = self.world.own;
        for range in own.around(stretch.own_range).map(|index| &own.ranges[index]) {
            budget.spend(1)?;
            if let Some(&nth) = range.definition.and_then(|scope| self.own_variables.get(&(scope, variable)))
            {
                let expression = range.bindings.get(nth).and_then(|binding| binding.at(output));
                return Ok(Some(expression.map_or(Fate::Unavailable, Fate::Now)));
            }
        }
        Ok(None)
    }

    fn by_replacements(
        &self,
        innermost: Option<usize>,
        variable: &'a str,
        budget: &mut Budget,
    ) -> Result<Fate<'_>, ScopesError> {
        for index in successors(innermost, |&node| self.world.nodes[node].parent) {
            budget.spend(1)?;
            let node = &self.world.nodes[index];
            if let Some(new) = self.replacements.get(&(index, variable)) {
                return Ok(new.as_deref().map_or(Fate::Unavailable, Fate::Now));
            }
            if self.declared.contains(&(node.input, node.range, variable)) {
                break;
            }
        }
        Ok(Fate::Unchanged)
    }
}

/// `expression` with each variable replaced as `fate` says.
fn restate<'a, 'b>(
    expression: Option<&'a Arc<str>>,
    budget: &mut Budget,
    fate: impl Fn(&'a str, &mut Budget) -> Result<Fate<'b>, ScopesError>,
) -> Result<Expression, ScopesError> {
    budget.spend(1 + expression.map_or(0, |expression| expression.len() / 64))?;
    let Some(expression) = expression else { return Ok(None) };
    let restated = substitute(expression, |variable| {
        let fate = fate(variable, budget)?;
        budget.spend(if let Fate::Now(new) = fate { new.len() / 16 } else { 0 })?;
        Ok(fate)
    })?;
    Ok(restated.map(|restated| match restated {
        Cow::Borrowed(_) => expression.clone(),
        Cow::Owned(restated) => restated.into(),
    }))
}

fn find_declared<'a, P: Coordinate>(world: &'a World<'a, P>) -> HashSet<Mention<'a>> {
    let mut declared = HashSet::new();
    for (input, layer) in (0..).zip(world.layers) {
        for (index, range) in layer.ranges.iter().enumerate() {
            let variables = range.definition.iter().flat_map(|&scope| world.originals[scope].variables());
            let unchanged =
                variables.zip(&range.bindings).filter(|(name, binding)| binding.initial() == Some(name));
            declared.extend(unchanged.map(|(name, _)| (input, index, name)));
        }
    }
    declared
}

/// Credits each rename to the innermost node around it whose bindings mention the old name.
fn find_renames<'a, P: Coordinate>(
    world: &'a World<'a, P>,
    budget: &mut Budget,
) -> Result<HashMap<(usize, &'a str), Expression>, ScopesError> {
    let mut renames = HashMap::new();
    if world.step.pieces.iter().all(|piece| piece.rename.is_none()) {
        return Ok(renames);
    }
    let mentions = find_mentions(world, budget)?;
    let mentioned: HashSet<_> = mentions.iter().map(|&(_, _, name)| name).collect();
    for (part, &innermost) in world.parts.iter().zip(&world.placed) {
        let rename = world.step.pieces[part.piece].rename;
        let Some((old, new)) = rename.filter(|(old, _)| mentioned.contains(old)) else { continue };
        for index in successors(innermost, |&node| world.nodes[node].parent) {
            budget.spend(1)?;
            let node = &world.nodes[index];
            if mentions.contains(&(node.input, node.range, old)) {
                renames.entry((index, old)).or_insert_with(|| new.map(Arc::from));
                break;
            }
        }
    }
    Ok(renames)
}

/// Each variable that the bindings of a range mention.
fn find_mentions<'a, P: Coordinate>(
    world: &'a World<'a, P>,
    budget: &mut Budget,
) -> Result<HashSet<Mention<'a>>, ScopesError> {
    let mut mentions = HashSet::new();
    for (input, layer) in (0..).zip(world.layers) {
        for (index, range) in layer.ranges.iter().enumerate() {
            let all =
                |it: &'a Binding<P>| it.initial().into_iter().chain(it.changes().filter_map(|(_, it)| it));
            for expression in range.bindings.iter().flat_map(all) {
                budget.spend(expression.len() / 16)?;
                mentions.extend(variables(expression).map(|place| (input, index, &expression[place])));
            }
        }
    }
    Ok(mentions)
}
