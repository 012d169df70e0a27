//! Gives each use of a clip a clock, and lines up the sync markers of the clips that share one.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};

use super::compiled::{Event, Slot};
use crate::model::error::Error;
use crate::model::index::ClipIndex;
use crate::model::time::{Clip, ClipPool, Marker};
use crate::runtime::root::RootMotion;

/// The least length of a clip or an interval, in seconds, which bounds the work of one update.
const SHORTEST: f64 = 1e-3;
const LONGEST_PERIOD: u32 = 1 << 20;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group<'a> {
    Named(&'a str),
    /// The clips of one node, by its index.
    Own(usize),
}

pub(super) struct Use<'a> {
    pub node: &'a str,
    pub clip: ClipIndex,
    pub group: Group<'a>,
    pub loops: bool,
    pub position: Vec2,
    /// In units a second.
    pub velocity: Option<Vec3>,
}

#[derive(Default)]
pub(super) struct Timing {
    pub slots: Vec<Slot>,
    pub periods: Vec<u32>,
    pub event_names: Vec<String>,
}

impl Timing {
    pub fn new(uses: &[Use<'_>], clips: &ClipPool, root: &RootMotion) -> Result<Self, Error> {
        // Each group's clock, and the names of one round of its markers, from its first clip that has any.
        let mut groups = BTreeMap::<&Group<'_>, (Option<usize>, Vec<&str>)>::new();
        for used in uses.iter().filter(|used| used.loops) {
            let (_, pattern) = groups.entry(&used.group).or_default();
            if pattern.is_empty() {
                *pattern = shortest_repeat(markers(&clips[used.clip]).iter().map(|marker| marker.name()).collect());
            }
        }
        let (mut timing, mut names, mut shared) = (Self::default(), HashMap::new(), HashMap::new());
        for used in uses {
            let clip = &clips[used.clip];
            let (own, duration) = (markers(clip), clip.duration().max(SHORTEST));
            let group =
                groups.get_mut(&used.group).filter(|(_, pattern)| used.loops && own.is_empty() == pattern.is_empty());
            let (is_synced, mut new_clock) = (group.is_some(), || (timing.periods.len(), timing.periods.push(1)).0);
            let (clock, intervals) = match group {
                Some((clock, pattern)) => {
                    let intervals = intervals(&own, pattern, duration).ok_or_else(|| {
                        let pattern = pattern.iter().take(8).copied().collect::<Vec<_>>().join(", ");
                        Error::in_graph(
                            used.node,
                            format!(
                                "the sync markers of {:?} do not go round as its group's do: {pattern}",
                                clip.name()
                            ),
                        )
                    })?;
                    (*clock.get_or_insert_with(new_clock), intervals)
                }
                None => (new_clock(), vec![[0.0, duration]]),
            };
            let period = least_common_multiple(timing.periods[clock], intervals.len() as u32);
            timing.periods[clock] =
                period.ok_or_else(|| Error::in_graph(used.node, "its group has too many sync markers"))?;

            let mut name_index = |name: &str| {
                *names
                    .entry(name.to_owned())
                    .or_insert_with(|| (timing.event_names.len() as u32, timing.event_names.push(name.to_owned())).0)
            };
            let events = clip.annotations().events().iter().map(|event| {
                let (interval, fraction) = locate(event.seconds().min(duration), &intervals, duration, used.loops);
                let is_marker = own.iter().any(|marker| marker.name() == event.name());
                Event { interval, fraction, name: name_index(event.name()), is_marker }
            });
            let mut events: Vec<Event> = events.collect();
            events.sort_by(|a, b| a.fraction.total_cmp(&b.fraction));
            let velocity = used.velocity.map(|velocity| velocity.as_dvec3());
            let travel = velocity
                .map_or_else(|| root.between(used.clip, 0.0, duration).travel, |velocity: DVec3| velocity * duration);
            timing.slots.push(Slot {
                clip: used.clip,
                position: used.position,
                clock,
                // A phase that markers give carries on, so that footsteps alternate from one start to the next.
                is_synced: is_synced && (!own.is_empty() || matches!(used.group, Group::Named(_))),
                loops: used.loops,
                duration,
                stride: (travel / intervals.len() as f64, duration / intervals.len() as f64),
                intervals,
                events,
                velocity,
                annotations: Arc::clone(
                    shared.entry(used.clip).or_insert_with(|| Arc::new(clip.annotations().clone())),
                ),
            });
        }
        Ok(timing)
    }
}

/// In time order, without one at the end that repeats the one at the start.
fn markers(clip: &Clip) -> Vec<&Marker> {
    let mut markers: Vec<&Marker> = clip.annotations().sync_markers().iter().collect();
    if let [first, .., last] = markers[..]
        && first.name() == last.name()
        && last.seconds() - first.seconds() > clip.duration() - SHORTEST
    {
        markers.pop();
    }
    markers
}

fn shortest_repeat(mut names: Vec<&str>) -> Vec<&str> {
    let repeats =
        |&length: &usize| names.len().is_multiple_of(length) && names.iter().zip(&names[length..]).all(|(a, b)| a == b);
    names.truncate((1..names.len()).find(repeats).unwrap_or(names.len()));
    names
}

/// The clip's intervals, starting at the marker where the pattern does. `None` if its markers do not repeat the pattern.
fn intervals(markers: &[&Marker], pattern: &[&str], duration: f64) -> Option<Vec<[f64; 2]>> {
    if markers.is_empty() {
        return Some(vec![[0.0, duration]]);
    }
    let count = markers.len();
    let fits =
        |&first: &usize| (0..count).all(|at| markers[(first + at) % count].name() == pattern[at % pattern.len()]);
    let first = (0..pattern.len().min(count)).find(fits).filter(|_| count.is_multiple_of(pattern.len()))?;
    let start = |at: usize| markers[at % count].seconds().min(duration) + (at / count) as f64 * duration;
    Some((first..first + count).map(|at| [start(at % count), (start(at + 1) - start(at)).max(SHORTEST)]).collect())
}

/// A time's interval, and how far through that it is.
fn locate(seconds: f64, intervals: &[[f64; 2]], duration: f64, loops: bool) -> (usize, f64) {
    let since = |&[start, _]: &[f64; 2]| if loops { (seconds - start).rem_euclid(duration) } else { seconds };
    let nearest = intervals.iter().enumerate().min_by(|a, b| since(a.1).total_cmp(&since(b.1)));
    nearest.map_or((0, 0.0), |(index, interval)| (index, (since(interval) / interval[1]).min(1.0_f64.next_down())))
}

fn least_common_multiple(a: u32, b: u32) -> Option<u32> {
    (1..=b)
        .filter_map(|times| a.checked_mul(times))
        .find(|multiple| multiple.is_multiple_of(b))
        .filter(|&found| found <= LONGEST_PERIOD)
}
