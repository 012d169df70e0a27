//! Controllers that `Locomotion` builds, driven over level and sloping ground.

use sinew_engine::edit::{self, Operation};
use sinew_engine::glam::Vec3;
use sinew_engine::graph::{Evaluator, Graph, Ground, Locomotion};
use sinew_engine::retarget::{self, JointMap};
use sinew_engine::*;

use crate::support::*;
use crate::walker::*;

/// What a controller does at a steady speed, for 10 s at 120 fps.
#[derive(Debug)]
pub struct Drive {
    /// Over the speed that was asked for.
    pub speed: f64,
    /// The furthest that the left toe moves along the ground from the middle of a stance, in leg lengths.
    pub slide: f32,
    /// The most that its height over the ground in mid stance differs from a flat foot's, in metres.
    pub hover: f32,
    pub alternates: bool,
}

pub fn drive((hero, pack): (&Character, &Pack), leg: [&str; 4], speed: f32, degrees: f32) -> Drive {
    let (graph, toe) = (Graph::of_pack(pack).unwrap(), hero.hierarchy().find(leg[3]).unwrap());
    let gradient = hero.space.forward.value().vector() * degrees.to_radians().tan();
    let normal = (Vec3::Y - gradient).normalize();
    let (mut evaluator, mut instance, mut place) =
        (Evaluator::new(pack.hierarchy()), graph.instance(), Motion::default());
    instance.set(graph.parameter("speed").unwrap(), speed).unwrap();
    graph.update(&mut instance, 3.0).unwrap();
    let (mut steps, mut stances) = (Vec::new(), vec![Vec::new()]);
    for _ in 0..1200 {
        let update = graph.update(&mut instance, 1.0 / 120.0).unwrap();
        steps.extend(update.events().map(str::to_owned));
        let is_planted = update.curve("left_foot_contact") > 0.99;
        place = place.then(update.root_motion);
        let ground = |point: Vec3| Some(Ground::new(gradient.dot(point), normal));
        let toe = evaluator.evaluate_on(&graph, pack.animations(), &mut instance, ground).unwrap().object()[toe.get()]
            .translation();
        let root = place.travel.as_vec3() + Vec3::Y * gradient.dot(place.travel.as_vec3());
        if is_planted { stances.last_mut().unwrap().push(root + toe) } else { stances.push(Vec::new()) }
    }
    // The last may be cut short.
    stances.pop();
    let graph::NodeKind::FootPlacement(feet) = &graph.definition().nodes.last().unwrap().kind else { panic!() };
    let (level, length) = (feet.legs[0].heights.unwrap()[1], leg_length(hero, leg));
    // A stance starts on the heel, and ends with the toe rolling off.
    let middles = stances
        .iter()
        .filter(|stance| stance.len() > 4)
        .skip(1)
        .map(|stance| &stance[stance.len() * 3 / 10..stance.len() * 9 / 10]);
    assert!(middles.clone().count() > 3);
    let along = |step: Vec3| step.reject_from_normalized(normal).length() / length;
    let slides = middles.clone().flat_map(|toes| toes.iter().map(|toe| along(toe - toes[toes.len() / 2])));
    // A run's toe is already rising in the last quarter of its stance.
    let down = middles.flat_map(|toes| &toes[toes.len() / 6..toes.len() * 2 / 3]);
    Drive {
        speed: place.travel.length() / 10.0 / f64::from(speed),
        slide: slides.fold(0.0, f32::max),
        hover: down.map(|toe| (toe.dot(normal) - level).abs()).fold(0.0, f32::max),
        alternates: steps.len() > 6 && steps.array_windows().all(|[a, b]| a != b),
    }
}

impl Drive {
    pub fn is_good(&self) -> bool {
        (self.speed - 1.0).abs() < 0.03 && self.slide < 0.02 && self.hover < 0.01 && self.alternates
    }
}

/// A walker with an idle of one pose, a raw capture, and a faster gait that was made in place.
fn walker() -> (Character, [ClipIndex; 3]) {
    let mut hero = Walker { seconds: 0.0, lead_in: true, ..WALKER }.make();
    hero.space.unit = Known::Stated(Unit::METRE);
    let capture = Walker { seconds: 3.3, heading: 2.0, wobble: 0.05, slide: 0.05, lead_in: true, ..WALKER }.make();
    let fast = edited(&Walker { seconds: 1.0, in_place: true, ..WALKER }.make(), &[Operation::Retime(2.0)]);
    let mut add = |source: &Character| {
        let map = JointMap::guess(source, &hero);
        retarget::add_clip(&mut hero, source, ClipIndex(0), &map).unwrap()
    };
    let clips = [ClipIndex(0), add(&fast), add(&capture)];
    (hero, clips)
}

#[test]
fn a_controller_goes_at_the_speed_asked_without_sliding_on_a_level_or_a_slope() {
    let (mut hero, [idle, fast, capture]) = walker();
    let own = hero.clips[capture].duration();
    Locomotion::new(idle, [fast, capture]).build(&mut hero, |_| true).unwrap();
    assert_eq!(hero.clips[capture].duration(), own, "the character's own clips are kept");
    let pack = Pack::new(&hero, None).unwrap();
    for (speed, degrees) in [(0.51, 0.0), (1.0, 15.0), (1.5, 0.0), (2.0, -15.0), (2.6, 0.0)] {
        let drive = drive((&hero, &pack), LEG, speed, degrees);
        assert!(drive.is_good(), "at {speed} m/s on {degrees}°: {drive:?}");
    }
}

#[test]
fn clips_that_are_not_gaits_are_refused_by_name() {
    let (mut hero, [idle, fast, _]) = walker();
    let short = hero.clips.copy(fast, "short").unwrap();
    edit::apply(&mut hero, short, &[Operation::Keep(0.0..=0.3)], |_| true).unwrap();
    let before = hero.clone();
    for (gaits, cause) in [
        (vec![], "number of gaits"),
        (vec![short], "\"short\" has no cycle"),
        (vec![fast, fast], "as another of the clips does"),
    ] {
        let said = Locomotion::new(idle, gaits).build(&mut hero, |_| true).unwrap_err().to_string();
        assert!(said.contains(cause) && hero == before, "{said}");
    }
}
