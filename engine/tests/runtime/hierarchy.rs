use std::collections::HashSet;

use proptest::prelude::*;
use sinew_engine::{Error, Hierarchy, Node, NodeIndex};

use crate::rigs;

proptest! {
    #![proptest_config(rigs::seeded(200))]

    #[test]
    fn any_order_is_sorted_by_depth_and_remembered(parents in rigs::parents()) {
        let hierarchy = rigs::hierarchy(&parents);
        let place = hierarchy.source_order();
        for (joint, parent) in parents.iter().enumerate() {
            let node = hierarchy[place[joint]];
            assert_eq!((node.name(), node.index()), (&*format!("j{joint}"), place[joint]));
            assert_eq!(node.parent(), parent.map(|parent| place[parent]));
            assert_eq!(hierarchy.depth(node.index()), std::iter::successors(*parent, |&up| parents[up]).count());
            let children = (0..parents.len()).filter(|&child| parents[child] == Some(joint));
            assert_eq!(hierarchy.children(node.index()), children.map(|child| place[child]).collect::<Vec<_>>());
        }
        assert!(hierarchy.nodes().is_sorted_by_key(|node| hierarchy.depth(node.index())));
        assert_eq!(hierarchy.roots().count(), parents.iter().filter(|parent| parent.is_none()).count());
    }
}

#[test]
fn depth_first_puts_each_subtree_after_its_node() {
    let tree = rigs::hierarchy(&[None, Some(0), Some(0), Some(1), None, Some(4)]);
    let names: Vec<_> = tree.depth_first().map(|node| tree[node].name()).collect();
    assert_eq!(names, ["j0", "j1", "j3", "j2", "j4", "j5"]);
}

#[test]
fn a_cycle_is_refused_by_the_name_of_a_node_on_it() {
    let error = Hierarchy::new([("tail", Some(1)), ("ring", Some(2)), ("ring too", Some(1))]).unwrap_err();
    assert!(matches!(&error, Error::Cycle { name, .. } if name.starts_with("ring")), "{error}");
    assert!(matches!(Hierarchy::new([("self", Some(0))]), Err(Error::Cycle { .. })));
}

#[test]
fn no_nodes_and_a_missing_parent_are_refused() {
    assert!(matches!(Hierarchy::new::<String>([]), Err(Error::Invalid { .. })));
    assert!(matches!(Hierarchy::new([("a", Some(1))]), Err(Error::OutOfRange { index: 1, count: 1, .. })));
}

#[test]
fn long_names_are_cut_at_a_character_and_made_unique() {
    let (long, longest) = ("骨".repeat(60), "a".repeat(Node::MAX_NAME_BYTES));
    let names = [format!("{long}1"), format!("{long}2"), format!("{longest}b"), longest.clone(), "é".repeat(50)];
    let hierarchy = Hierarchy::new(names.clone().map(|name| (name, None))).unwrap();
    let kept: Vec<_> = hierarchy.nodes().iter().map(Node::name).collect();
    assert_eq!(kept[..2], ["骨".repeat(39), "骨".repeat(39) + "_2"]);
    assert_eq!(kept[3..], names[3..]);
    assert_eq!(kept.iter().collect::<HashSet<_>>().len(), 5);
    assert_eq!(hierarchy.renames().len(), 3);
}

#[test]
fn a_made_up_name_never_displaces_a_real_one() {
    let hierarchy = Hierarchy::new(["a", "a", "a_2", "", "node_3"].map(|name| (name, None))).unwrap();
    let names: Vec<_> = hierarchy.nodes().iter().map(Node::name).collect();
    assert_eq!(names, ["a", "a_3", "a_2", "node_3_2", "node_3"]);
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    let hierarchy = Hierarchy::new(["rig:Head", "rig:LeftHand", "Land"].map(|name| (name, None))).unwrap();
    assert_eq!(hierarchy.find("Land"), Ok(NodeIndex(2)));
    let error = hierarchy.find("lefthand").unwrap_err();
    assert!(matches!(&error, Error::UnknownName { nearest, .. } if nearest[0] == "rig:LeftHand"), "{error}");
}

#[test]
fn a_deep_chain_given_leaf_first_needs_no_recursion() {
    let parents: Vec<_> = (1..=10_000).map(|next| (next < 10_000).then_some(next)).collect();
    let hierarchy = rigs::hierarchy(&parents);
    assert_eq!(hierarchy.depth(hierarchy.source_order()[0]), 9_999);
    assert_eq!(hierarchy.depth_first().count(), 10_000);
}
