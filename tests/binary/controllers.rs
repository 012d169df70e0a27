//! `sinew locomotion`, `sinew simulate` and `--graph`.

use super::*;

fn with_hero() -> Folder {
    let folder = Folder::with_assets();
    let clips = "--idle wave.motion.json --move walk.motion.json --action leap.motion.json";
    let report = folder.json(&format!("locomotion tor.asset.json hero.sinew {clips}"));
    assert_eq!(report["parameters"], serde_json::json!(["speed", "turn", "leap"]));
    folder
}

/// The values that a key takes, in order, with repeats left out.
fn changes<'a>(report: &'a Value, key: &str) -> Vec<&'a Value> {
    let mut values: Vec<&Value> = report["frames"].as_array().unwrap().iter().map(|frame| &frame[key]).collect();
    values.dedup();
    values
}

#[test]
fn a_controller_and_its_pack_walk_as_fast_as_they_are_told() {
    let folder = with_hero();
    folder.run("pack hero.sinew hero.sinewpack");
    for file in ["hero.sinew", "hero.sinewpack"] {
        let report = folder.json(&format!("simulate {file} --seconds 22 --fps 30 --set speed=0.9"));
        let [from, to] = [60, 660].map(|frame| point(&report["frames"][frame]["positions"][0]));
        assert!(((to - from) / 20.0).abs_diff_eq(Vec3::Y * 0.9, 0.01), "{from} to {to}");
        let steps: Vec<&Value> =
            changes(&report, "events").into_iter().flat_map(|events| events.as_array().unwrap()).collect();
        assert!(steps.len() > 20 && steps.windows(2).all(|pair| pair[0] != pair[1]), "{steps:?}");
    }
}

#[test]
fn a_script_changes_state_at_its_times_and_an_action_returns() {
    let report = with_hero().json("simulate hero.sinew --seconds 9 --set speed=1@1 --set leap=1@2 --set speed=0@8");
    assert_eq!(changes(&report, "state"), ["Idle", "Move", "leap", "Move", "Idle"]);
    assert_eq!([119, 122].map(|frame| &report["frames"][frame]["state"]), ["Move", "leap"]);
}

#[test]
fn a_graph_is_written_as_text_edited_and_played() {
    let folder = with_hero();
    folder.run("convert hero.sinew hero.graph");
    let text = std::fs::read_to_string(folder.path("hero.graph")).unwrap();
    std::fs::write(folder.path("brisk.graph"), text.replace("float speed", "float speed default 1")).unwrap();
    assert_eq!(folder.json("simulate hero.sinew --seconds 1")["frames"][60]["state"], "Idle");
    assert_eq!(folder.json("simulate hero.sinew --seconds 1 --graph brisk.graph")["frames"][60]["state"], "Move");
    assert_eq!(folder.json("bench hero.sinew --mode graph --instances 9")["mode"], "graph");

    std::fs::write(folder.path("bad.graph"), text.replace("plays gaits", "plays states")).unwrap();
    assert_fails(&mut folder.command("simulate hero.sinew --seconds 1 --graph bad.graph"), 1, "\"states\"");
}

#[test]
fn the_manuals_graph_is_read() {
    let text = include_str!("../../docs/graph.md").split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    let definition: sinew_engine::graph::Definition = text.parse().unwrap();
    assert_eq!((definition.nodes.len(), definition.output.as_str()), (5, "waving"));
}

#[test]
fn bad_requests_say_why() {
    let folder = with_hero();
    for (arguments, says) in [
        ("simulate arm.bvh --seconds 1", "graph"),
        ("simulate hero.sinew --seconds 1 --set sped=1", "speed"),
        ("simulate hero.sinew --seconds -1", "0 or more"),
        ("simulate hero.sinew --seconds 1 --fps 0", "0.1 to 10,000"),
        ("simulate hero.sinew --seconds 1e9", "limit"),
        ("locomotion hero.sinew out.sinew --idle wave --move wlak", "walk"),
        ("locomotion arm.bvh out.sinew --idle arm --move arm", "arm"),
    ] {
        assert_fails(&mut folder.command(arguments), 1, says);
    }
    assert!(!folder.path("out.sinew").exists());
}
