//! Saving, restoring, storing and crowds, with a graph that has one of everything.

use allocation_counter::measure;
use sinew_engine::graph::{Crowd, Definition, Evaluator, Graph, Instance};
use sinew_engine::*;

use crate::rig::*;

pub const EVERYTHING: &str = include_str!("files/version_1.graph");

fn graph(hero: &Character) -> Graph {
    Graph::new(EVERYTHING.parse::<Definition>().unwrap(), hero.animations()).unwrap()
}

/// The inputs of one frame, which keep transitions of every kind under way.
fn steer(graph: &Graph, instance: &mut Instance, frame: u32) {
    let values =
        [("speed", (frame % 97) as f32 / 20.0 - 0.5), ("turn", 30.0), ("wave", f32::from(frame.is_multiple_of(31)))];
    for (name, value) in
        values.into_iter().chain([("big jump", f32::from(frame % 41 == 7)), ("tired", f32::from(frame % 150 > 120))])
    {
        instance.set(graph.parameter(name).unwrap(), value).unwrap();
    }
}

fn play(
    graph: &Graph,
    animations: clip::Animations<'_>,
    instance: &mut Instance,
    frames: std::ops::Range<u32>,
) -> Vec<(Motion, Vec<Matrix>)> {
    let mut evaluator = Evaluator::with_kernels(animations.hierarchy(), Kernels::available().pop().unwrap());
    let frame = |frame| {
        steer(graph, instance, frame);
        let motion = graph.update(instance, 1.0 / 60.0).unwrap().root_motion;
        (motion, evaluator.evaluate(graph, animations, instance).unwrap().object().to_vec())
    };
    frames.map(frame).collect()
}

#[test]
fn a_replay_from_any_frame_gives_the_same_bits() {
    let hero = character();
    let (graph, other) = (graph(&hero), graph(&hero));
    let (whole, mut instance) = (play(&graph, hero.animations(), &mut graph.instance(), 0..300), graph.instance());
    for frame in 0..260 {
        let bytes = graph.save(&instance).unwrap();
        assert!(bytes.len() < 2000, "{}", bytes.len());
        let replayed = play(&other, hero.animations(), &mut other.restore(&bytes).unwrap(), frame..frame + 40);
        assert!(replayed == whole[frame as usize..][..40], "from frame {frame}");
        play(&graph, hero.animations(), &mut instance, frame..frame + 1);
    }
}

#[test]
fn a_damaged_instance_is_refused_or_plays() {
    let hero = character();
    let (graph, mut refused) = (graph(&hero), 0);
    let mut instance = graph.instance();
    play(&graph, hero.animations(), &mut instance, 0..50);
    let (sound, mut evaluator) = (graph.save(&instance).unwrap(), Evaluator::new(hero.hierarchy()));
    for (place, byte) in (0..sound.len()).flat_map(|place| [1, 0x7f, 0xff].map(|byte| (place, byte))) {
        assert!(graph.restore(&sound[..place]).is_err());
        let mut bytes = sound.clone();
        bytes[place] ^= byte;
        let Ok(mut restored) = graph.restore(&bytes).inspect_err(|_| refused += 1) else { continue };
        for _ in 0..2 {
            _ = evaluator.evaluate(&graph, hero.animations(), &mut restored);
            graph.update(&mut restored, 0.02).unwrap();
        }
    }
    assert!(refused > sound.len() / 2);
    let another = Player::new("clip idle plays idle\noutput idle").graph;
    assert!(another.restore(&sound).unwrap_err().to_string().contains("another graph"));
    assert!(another.update(&mut instance, 0.1).is_err());
}

#[test]
fn no_frame_allocates_though_transitions_start_in_it() {
    let hero = character();
    let (graph, mut evaluator) = (graph(&hero), Evaluator::new(hero.hierarchy()));
    let (mut instance, mut copy, mut crowd) =
        (graph.instance(), graph.instance(), Crowd::new(hero.hierarchy(), Kernels::default()));
    crowd.instances = vec![instance.clone(); 11];
    evaluator.evaluate(&graph, hero.animations(), &mut instance).unwrap();
    crowd.update(&graph, hero.animations(), 0.0, None).unwrap();
    let counted = measure(|| {
        for frame in 0..400 {
            crowd.instances.iter_mut().chain([&mut instance]).for_each(|instance| steer(&graph, instance, frame));
            assert!(graph.update(&mut instance, 0.02).unwrap().events().count() < 5);
            evaluator.evaluate(&graph, hero.animations(), &mut instance).unwrap();
            copy.clone_from(&instance);
            crowd.update(&graph, hero.animations(), 0.02, None).unwrap();
        }
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn a_crowd_gives_each_member_what_it_would_have_alone() {
    let hero = character();
    let (graph, kernels) = (graph(&hero), Kernels::available().pop().unwrap());
    let mut crowd = Crowd::new(hero.hierarchy(), kernels);
    crowd.instances = vec![graph.instance(); 70];
    let alone = play(&graph, hero.animations(), &mut graph.instance(), 69..169);
    for (frame, (motion, matrices)) in (0..).zip(alone) {
        (frame..).zip(&mut crowd.instances).for_each(|(frame, instance)| steer(&graph, instance, frame));
        #[cfg(feature = "rayon")]
        crowd.par_update(&graph, hero.animations(), 1.0 / 60.0, Some(&|_, _| None)).unwrap();
        #[cfg(not(feature = "rayon"))]
        crowd.update(&graph, hero.animations(), 1.0 / 60.0, Some(&|_, _| None)).unwrap();
        assert!(crowd.root_motions()[69] == motion && crowd.matrices()[69 * 8..] == matrices);
    }
    let mut player = Player::new("float x\nblend line by x\npoint walk\npoint run at 1\noutput line");
    crowd.instances = vec![player.set("x", 0.3).instance.clone(); 9];
    crowd.update(&player.graph, hero.animations(), 0.01, None).unwrap();
    player.evaluator = Evaluator::with_kernels(hero.hierarchy(), kernels);
    assert_eq!(crowd.matrices()[8..16], *player.play(0.01).pose().object());
}

#[test]
fn a_pack_holds_the_graph_and_plays_it_alike() {
    let mut hero = character();
    hero.graph = Some(graph(&hero).definition().clone());
    assert_eq!(hero.graph.as_ref().unwrap().to_string(), EVERYTHING);
    let pack = Pack::from_bytes(&Pack::new(&hero, None).unwrap().to_bytes()).unwrap();
    assert_eq!(pack.unpack().unwrap().graph, hero.graph);
    let (own, packed) = (graph(&hero), Graph::of_pack(&pack).unwrap());
    let found = play(&packed, pack.animations(), &mut packed.instance(), 0..100);
    for ((a, first), (b, second)) in play(&own, hero.animations(), &mut own.instance(), 0..100).into_iter().zip(found) {
        assert!(a.travel.distance(b.travel) < 1e-4 && first[3].translation().distance(second[3].translation()) < 0.01);
    }
    hero.clips.rename(ClipIndex(1), "stroll").unwrap();
    assert!(Pack::new(&hero, None).unwrap_err().to_string().contains("no clip is named \"walk\""));
}

#[cfg(feature = "formats")]
#[test]
fn a_document_holds_the_graph_and_other_formats_say_that_they_do_not() {
    let (mut hero, folder) = (character(), tempfile::tempdir().unwrap());
    hero.graph = Some(graph(&hero).definition().clone());
    let write = |name: &str| formats::write(folder.path().join(name), &hero, &Default::default()).unwrap();
    assert!(write("a.sinew").is_empty() && write("a.graph").is_empty());
    assert!(write("a.bvh").iter().any(|loss| loss.contains("animation graph")));
    assert!(formats::read(folder.path().join("a.sinew"), &Default::default()).unwrap().character == hero);
    assert_eq!(std::fs::read_to_string(folder.path().join("a.graph")).unwrap(), EVERYTHING);
}
