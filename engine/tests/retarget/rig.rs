//! One figure, built in many conventions. A pose is each part's turn from the T-pose, with x left,
//! y up and z forward, so where every joint belongs is known without the code under test.

use sinew_engine::glam::{Quat, Vec3};
use sinew_engine::*;

/// Part, parent and offset in the T-pose. Those from `COLLAR` on are repeated for the right side.
const PARTS: [(&str, &str, [f32; 3]); 15] = [
    ("pelvis", "", [0.0, 0.0, 0.0]),
    ("spine", "pelvis", [0.0, 0.12, 0.0]),
    ("chest", "spine", [0.0, 0.2, 0.0]),
    ("neck", "chest", [0.0, 0.2, 0.0]),
    ("head", "neck", [0.0, 0.1, 0.0]),
    ("collar", "chest", [0.04, 0.14, 0.0]),
    ("shoulder", "collar", [0.14, 0.0, 0.0]),
    ("elbow", "shoulder", [0.28, 0.0, 0.0]),
    ("wrist", "elbow", [0.25, 0.0, 0.0]),
    ("hand_end", "wrist", [0.1, 0.0, 0.0]),
    ("hip", "pelvis", [0.1, -0.05, 0.0]),
    ("knee", "hip", [0.0, -0.42, 0.0]),
    ("ankle", "knee", [0.0, -0.4, 0.0]),
    ("toe", "ankle", [0.0, -0.08, 0.14]),
    ("toe_end", "toe", [0.0, 0.0, 0.05]),
];
const COLLAR: usize = 5;
const PELVIS_HEIGHT: f32 = 0.95;

/// A name for each part, the words for left and right, and where they go. Empty names number the nodes.
pub type Names = (&'static str, [&'static str; 2]);
pub const PLAIN: Names = (
    "pelvis spine chest neck head *collar *shoulder *elbow *wrist *hand_end *hip *knee *ankle *toe *toe_end",
    ["left_", "right_"],
);
pub const MIXAMO: Names = (
    "m:Hips m:Spine m:Spine1 m:Neck m:Head m:*Shoulder m:*Arm m:*ForeArm m:*Hand m:*Hand_End m:*UpLeg m:*Leg m:*Foot \
     m:*ToeBase m:*Toe_End",
    ["Left", "Right"],
);
pub const UNNAMED: Names = ("", ["", ""]);

#[derive(Clone, Copy)]
pub struct Rig {
    pub names: Names,
    /// Degrees by which the arms hang below a T-pose at rest.
    pub droop: f32,
    /// Gives every joint different axes of its own.
    pub skewed: bool,
    /// Rests with every bone along x, as some exporters do.
    pub restless: bool,
    /// From y up and z forward to the rig's own space.
    pub space: Quat,
    pub size: f32,
    /// Lengthens the arms alone.
    pub reach: f32,
}

pub const BASIC: Rig =
    Rig { names: PLAIN, droop: 0.0, skewed: false, restless: false, space: Quat::IDENTITY, size: 1.0, reach: 1.0 };

#[derive(Clone, Default)]
pub struct Pose {
    /// Degrees about x, y and z, in the parent's T-pose frame, by plain name.
    pub turns: Vec<(&'static str, [f32; 3])>,
    pub travel: Vec3,
}

struct Joint {
    part: usize,
    side: usize,
    parent: Option<usize>,
    offset: Vec3,
}

fn joints() -> Vec<Joint> {
    let mut joints: Vec<Joint> = Vec::new();
    for (side, part) in (0..15).map(|part| (0, part)).chain((COLLAR..15).map(|part| (1, part))) {
        let parent = joints.iter().rposition(|joint| PARTS[joint.part].0 == PARTS[part].1);
        let offset = Vec3::from(PARTS[part].2) * Vec3::new([1.0, -1.0][side], 1.0, 1.0);
        joints.push(Joint { part, side, parent, offset });
    }
    joints
}

pub fn names((parts, sides): Names) -> Vec<String> {
    let parts: Vec<_> = parts.split_whitespace().collect();
    joints().iter().map(|j| parts.get(j.part).map_or(String::new(), |name| name.replace('*', sides[j.side]))).collect()
}

impl Rig {
    /// Every joint's rotation and position in the rig's space, in the order of [`names`].
    pub fn place(&self, pose: &Pose) -> Vec<(Quat, Vec3)> {
        let (joints, mut placed) = (joints(), Vec::<(Quat, Vec3)>::new());
        for (joint, name) in joints.iter().zip(names(PLAIN)) {
            let degrees = pose.turns.iter().find(|turn| turn.0 == name).map_or(Vec3::ZERO, |turn| turn.1.into());
            let root = (Quat::IDENTITY, Vec3::Y * PELVIS_HEIGHT + pose.travel);
            let (turn, position) = joint.parent.map_or(root, |parent| placed[parent]);
            let offset = joint.offset * if (7..10).contains(&joint.part) { self.reach } else { 1.0 };
            placed.push((turn * EulerOrder::Zyx.to_quat(degrees), position + turn * offset));
        }
        let own_axes = |index: usize| {
            let bone = joints.iter().find(|joint| joint.parent == Some(index)).map(|child| child.offset.normalize());
            match (self.restless, self.skewed) {
                (true, _) => Quat::from_rotation_arc(Vec3::X, bone.unwrap_or(Vec3::X)),
                (_, true) => Quat::from_scaled_axis(Vec3::new(index as f32, 1.0, (index * index) as f32 % 3.0)),
                _ => self.space.inverse(),
            }
        };
        let in_space = |(index, (turn, at))| (self.space * turn * own_axes(index), self.space * at * self.size);
        placed.into_iter().enumerate().map(in_space).collect()
    }

    fn locals(&self, pose: &Pose) -> Vec<Trs> {
        let placed = self.place(pose);
        let local = |(joint, &(turn, at)): (Joint, &(Quat, Vec3))| {
            let (parent, origin) = joint.parent.map_or((Quat::IDENTITY, Vec3::ZERO), |parent| placed[parent]);
            Trs { rotation: parent.inverse() * turn, translation: parent.inverse() * (at - origin), ..Trs::IDENTITY }
        };
        joints().into_iter().zip(&placed).map(local).collect()
    }

    /// With a clip of these poses, 0.1 s apart, unless there are none.
    pub fn build(&self, poses: &[Pose]) -> Character {
        let turns = vec![("left_shoulder", [0.0, 0.0, -self.droop]), ("right_shoulder", [0.0, 0.0, self.droop])];
        self.build_resting(&Pose { turns, travel: Vec3::ZERO }, poses)
    }

    pub fn build_resting(&self, rest: &Pose, poses: &[Pose]) -> Character {
        let hierarchy = Hierarchy::new(names(self.names).into_iter().zip(joints().iter().map(|j| j.parent))).unwrap();
        let nodes = hierarchy.source_order().to_vec();
        let mut pool = PosePool::new(hierarchy, EulerOrder::Zyx);
        let mut rest = self.locals(rest);
        rest.iter_mut().filter(|_| self.restless).for_each(|trs| trs.rotation = Quat::IDENTITY);
        nodes.iter().zip(&rest).for_each(|(&node, &trs)| pool.set_trs(PoseIndex::BASE, node, trs).unwrap());
        for pose in poses {
            let index = pool.add_poses(1).unwrap();
            for ((&node, local), rest) in nodes.iter().zip(self.locals(pose)).zip(&rest) {
                pool.set_trs(index, node, local.delta_from(rest)).unwrap();
            }
        }
        let mut character = Character::new("rig", pool);
        character.space.up = Known::Stated(Axis::nearest(self.space * Vec3::Y).unwrap());
        if !poses.is_empty() {
            character.clips.add_sampled("moves", (1..=poses.len() as u32).map(PoseIndex), 0.1).unwrap();
        }
        character
    }
}

/// Standing, stepping with the right foot planted, and turned in the air.
pub fn moves() -> Vec<Pose> {
    let step = vec![
        ("spine", [10.0, 20.0, 0.0]),
        ("head", [-15.0, 30.0, 5.0]),
        ("left_collar", [0.0, 0.0, 10.0]),
        ("left_shoulder", [30.0, -20.0, -60.0]),
        ("left_elbow", [0.0, -70.0, 0.0]),
        ("left_wrist", [40.0, 0.0, 20.0]),
        ("right_shoulder", [-50.0, 10.0, -30.0]),
        ("right_elbow", [0.0, 100.0, 0.0]),
        ("left_hip", [-60.0, 10.0, 5.0]),
        ("left_knee", [80.0, 0.0, 0.0]),
        ("left_ankle", [-10.0, 0.0, 0.0]),
    ];
    let airborne = [&step[..], &[("pelvis", [20.0, 130.0, 0.0])]].concat();
    let step = Pose { turns: step, travel: Vec3::new(0.1, 0.0, 0.6) };
    vec![Pose::default(), step, Pose { turns: airborne, travel: Vec3::new(0.3, 0.5, 1.2) }]
}

/// Holds every joint of a state to where it should be, and how it should be turned.
#[track_caller]
pub fn assert_placed(state: &HierarchyState, rig: &Rig, pose: &Pose) {
    for ((node, (turn, at)), name) in state.hierarchy().source_order().iter().zip(rig.place(pose)).zip(names(PLAIN)) {
        let found = Trs::from_affine(state.object()[node.get()].to_affine());
        assert!(found.translation.distance(at) < 1e-3 * rig.size, "{name} is at {}, not {at}", found.translation);
        assert!(found.rotation.angle_between(turn) < 3e-3, "{name} is turned {}, not {turn}", found.rotation);
    }
}

pub fn at(character: &Character, clip: ClipIndex, seconds: f64) -> HierarchyState {
    character.state_at(character.clips.sample(clip, seconds).unwrap()).unwrap()
}

pub fn retargeted(source: &Character, mut target: Character) -> (Character, ClipIndex) {
    let map = retarget::JointMap::guess(source, &target);
    let clip = retarget::add_clip(&mut target, source, ClipIndex(0), &map).unwrap();
    (target, clip)
}

/// Rigs that differ from one another in every way that should not matter.
pub fn variants() -> [Rig; 6] {
    let z_up = Quat::from_rotation_x(90_f32.to_radians());
    let about = Quat::from_rotation_y(180_f32.to_radians());
    [
        BASIC,
        Rig { names: MIXAMO, droop: 45.0, skewed: true, size: 100.0, space: about, ..BASIC },
        Rig { droop: 90.0, space: z_up, size: 0.4, reach: 1.3, ..BASIC },
        Rig { names: UNNAMED, droop: 20.0, skewed: true, space: z_up * about, size: 17.0, ..BASIC },
        Rig { names: MIXAMO, space: Quat::from_rotation_y(90_f32.to_radians()), reach: 0.8, ..BASIC },
        Rig { restless: true, size: 2.0, ..BASIC },
    ]
}
