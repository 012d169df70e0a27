//! A rig, its clips, and a player. Each clip holds the node "gauge" at an x of its own, so that
//! node's position is the weighted sum of those that play.

use sinew_engine::clip::{Curve, CurveKey};
use sinew_engine::glam::{Quat, Vec3};
use sinew_engine::graph::{Definition, Evaluator, Graph, Instance};
use sinew_engine::*;

pub fn character() -> Character {
    let joints = [
        ("hips", None, Vec3::Y * 0.9),
        ("gauge", Some(0), Vec3::ZERO),
        ("spine", Some(0), Vec3::Y * 0.3),
        ("head", Some(2), Vec3::Y * 0.3),
        ("thigh", Some(0), Vec3::ZERO),
        ("shin", Some(4), Vec3::new(0.0, -0.4, 0.2)),
        ("foot", Some(5), Vec3::new(0.0, -0.4, -0.2)),
        ("toe", Some(6), Vec3::new(0.0, -0.1, 0.15)),
    ];
    let hierarchy = Hierarchy::new(joints.map(|(name, parent, _)| (name, parent))).unwrap();
    let mut hero = Character::new("hero", PosePool::new(hierarchy, EulerOrder::Zyx));
    (hero.space.up, hero.space.forward, hero.space.unit) =
        (Known::Stated(Axis::Y), Known::Stated(Axis::Z), Known::Stated(Unit::METRE));
    for (name, _, translation) in joints {
        let node = hero.hierarchy().find(name).unwrap();
        hero.pool.set_trs(PoseIndex::BASE, node, Trs { translation, ..Trs::IDENTITY }).unwrap();
    }
    // Name, seconds, the gauge at the start and the end, metres travelled, and the hips' twist.
    let clips = [
        ("idle", 2.0, [0.0, 0.0], 0.0, 0.0),
        ("walk", 1.0, [1.0, 1.0], 1.0, 0.0),
        ("run", 0.5, [10.0, 10.0], 2.0, 0.0),
        ("ramp", 1.0, [100.0, 101.0], 0.0, 0.0),
        ("askew", 1.0, [0.0, 0.0], 0.0, 0.8),
    ];
    for (name, seconds, gauge, travel, twist) in clips {
        let first = hero.pool.add_poses(2).unwrap();
        for end in [0, 1] {
            let hips = Trs {
                translation: Vec3::Z * travel * end as f32,
                rotation: Quat::from_rotation_y(twist),
                ..Trs::IDENTITY
            };
            hero.pool.set_trs(PoseIndex(first.0 + end), NodeIndex(0), hips).unwrap();
            let gauge = Trs { translation: Vec3::X * gauge[end as usize], ..Trs::IDENTITY };
            hero.pool.set_trs(PoseIndex(first.0 + end), NodeIndex(1), gauge).unwrap();
        }
        hero.clips.add_sampled(name, [first, PoseIndex(first.0 + 1)], seconds).unwrap();
    }
    for (clip, strikes, effort) in [(1, [0.1, 0.7], 1.0), (2, [0.4, 0.15], 5.0)] {
        let notes = hero.clips.annotations_mut(ClipIndex(clip)).unwrap();
        for (seconds, name) in strikes.into_iter().zip(["left_foot", "right_foot"]) {
            notes.add_event(seconds, name).and(notes.add_sync_marker(seconds, name)).unwrap();
        }
        notes.set_curve(Curve::new("effort", [CurveKey::new(0.0, effort, Interpolation::Linear)]).unwrap());
    }
    hero.clips.annotations_mut(ClipIndex(3)).unwrap().add_event(0.5, "hit").unwrap();
    hero
}

pub fn definition(lines: &str) -> Definition {
    format!("sinew graph 1\n{lines}").parse().unwrap()
}

#[derive(Clone)]
pub struct Player {
    pub hero: Character,
    pub graph: Graph,
    pub instance: Instance,
    pub evaluator: Evaluator,
    pub place: Motion,
    pub events: Vec<String>,
}

impl Player {
    #[track_caller]
    pub fn new(lines: &str) -> Self {
        let (hero, definition) = (character(), definition(lines));
        assert_eq!(definition.to_string().parse::<Definition>().unwrap(), definition);
        let graph = Graph::new(definition, hero.animations()).unwrap();
        let (instance, evaluator) = (graph.instance(), Evaluator::new(hero.hierarchy()));
        Self { hero, graph, instance, evaluator, place: Motion::default(), events: Vec::new() }
    }

    pub fn set(&mut self, name: &str, value: f32) -> &mut Self {
        self.instance.set(self.graph.parameter(name).unwrap(), value).unwrap();
        self
    }

    /// In steps of a hundredth of a second.
    pub fn play(&mut self, seconds: f64) -> &mut Self {
        (0..(seconds * 100.0).round() as u32).for_each(|_| self.step(0.01));
        self
    }

    pub fn step(&mut self, dt: f64) {
        let update = self.graph.update(&mut self.instance, dt).unwrap();
        self.place = self.place.then(update.root_motion);
        self.events.extend(update.events().map(str::to_owned));
    }

    pub fn pose(&mut self) -> &HierarchyState {
        self.evaluator.evaluate(&self.graph, self.hero.animations(), &mut self.instance).unwrap()
    }

    pub fn joint(&mut self, name: &str) -> Matrix {
        let node = self.hero.hierarchy().find(name).unwrap();
        self.pose().object()[node.get()]
    }

    pub fn gauge(&mut self) -> f32 {
        self.pose().local().trs(NodeIndex(1)).translation.x
    }

    pub fn state(&self) -> String {
        Vec::from_iter(self.graph.states(&self.instance)).join("/")
    }
}

#[track_caller]
pub fn assert_near(found: impl Into<f64>, expected: f64, room: f64) {
    let found = found.into();
    assert!((found - expected).abs() <= room, "{found} should be {expected}");
}
