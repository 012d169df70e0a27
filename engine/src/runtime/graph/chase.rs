//! Finds states that would hand over to each other for ever while the parameters stand still.

use std::collections::BTreeMap;

use super::compiled::{State, Transition};
use crate::model::graph::Test;

/// The search gives up after this many transitions. A chase that it misses flickers, and cannot hang.
const BUDGET: usize = 20_000;
const LONGEST_CHASE: usize = 64;

/// The states of one such round, if there is one.
pub(super) fn find(states: &[State]) -> Option<Vec<usize>> {
    let mut search = Search { states, path: Vec::new(), conditions: Vec::new(), budget: BUDGET };
    (0..states.len()).find_map(|state| search.extend(state))
}

struct Search<'a> {
    states: &'a [State],
    path: Vec<usize>,
    /// Those of the transitions along the path.
    conditions: Vec<(usize, Test)>,
    budget: usize,
}

fn is_immediate(transition: &Transition) -> bool {
    transition.exit_time <= 0.0 && !transition.has_trigger
}

impl Search<'_> {
    /// Follows each way out of `state` that can be open together with those taken so far.
    fn extend(&mut self, state: usize) -> Option<Vec<usize>> {
        self.budget = self.budget.checked_sub(1)?;
        let values = satisfy(&self.conditions)?;
        if self.path.contains(&state) {
            // A transition of higher priority may break the round.
            let next = |state: usize| self.next(state, &values);
            let mut steps = self.path.iter().zip(self.path[1..].iter().chain([&state]));
            return (self.path[0] == state && steps.all(|(&from, &to)| next(from) == Some(to)))
                .then(|| self.path.clone());
        }
        self.path.push(state);
        let (before, is_deep) = (self.conditions.len(), self.path.len() > LONGEST_CHASE);
        let ways = self.states[state].transitions.iter().filter(|way| !is_deep && is_immediate(way));
        let found = ways.filter(|way| !(way.holds && way.to == state)).find_map(|way| {
            self.conditions.truncate(before);
            self.conditions.extend(&way.conditions);
            self.extend(way.to)
        });
        self.conditions.truncate(before);
        self.path.pop();
        found
    }

    fn next(&self, state: usize, values: &BTreeMap<usize, f32>) -> Option<usize> {
        let holds = |&(parameter, test): &(usize, Test)| test.passes(values.get(&parameter).copied().unwrap_or(0.0));
        let taken =
            self.states[state].transitions.iter().find(|way| is_immediate(way) && way.conditions.iter().all(holds));
        taken.filter(|way| !(way.holds && way.to == state)).map(|way| way.to)
    }
}

/// A value for each parameter that passes all its tests, if there is one.
fn satisfy(conditions: &[(usize, Test)]) -> Option<BTreeMap<usize, f32>> {
    let mut tests = BTreeMap::<usize, Vec<Test>>::new();
    conditions.iter().for_each(|&(parameter, test)| tests.entry(parameter).or_default().push(test));
    let solve = |(parameter, tests): (usize, Vec<Test>)| {
        let mut near_limits =
            tests.iter().flat_map(|test| [test.limit(), test.limit().next_up(), test.limit().next_down()]);
        Some((parameter, near_limits.find(|&value| tests.iter().all(|test| test.passes(value)))?))
    };
    tests.into_iter().map(solve).collect()
}
