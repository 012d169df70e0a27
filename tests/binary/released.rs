//! The files that each release wrote, with the answers and the flags that it had. They are in
//! `../shared/released`, so these tests run only on request.

use super::*;

/// Each release's folder and record.
fn releases() -> Vec<(PathBuf, Value)> {
    let folders = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/released").read_dir().unwrap();
    let record = |folder: PathBuf| {
        let text = std::fs::read_to_string(folder.join("record.json")).unwrap();
        (folder, serde_json::from_str(&text).unwrap())
    };
    let releases: Vec<_> = folders.map(|folder| folder.unwrap().path()).map(record).collect();
    assert!(!releases.is_empty());
    releases
}

/// Objects may have gained keys, and numbers may differ by rounding.
#[track_caller]
fn assert_keeps(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                assert_keeps(value, new.get(key).expect(key), &format!("{place}.{key}"));
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).for_each(|(old, new)| assert_keeps(old, new, place));
        }
        (Value::Number(old), Value::Number(new)) => {
            let [old, new] = [old, new].map(|number| number.as_f64().unwrap());
            assert!((old - new).abs() <= 1e-4 * old.abs().max(1.0), "{place}: {new} was {old}");
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}

#[test]
#[ignore = "needs ../shared"]
fn each_releases_files_give_the_answers_that_they_gave() {
    for (release, record) in releases() {
        let folder = Folder::new();
        for file in release.read_dir().unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), folder.path(file.file_name())).unwrap();
        }
        for answer in record["answers"].as_array().unwrap() {
            let arguments = serde_json::from_value::<Vec<String>>(answer[0].clone()).unwrap().join(" ");
            assert_keeps(&answer[1], &folder.json(&arguments), &arguments);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn each_releases_flags_are_still_there() {
    for (command, flags) in releases().iter().flat_map(|(_, record)| record["flags"].as_object().unwrap()) {
        let help = Folder::new().run(&format!("{command} --help"));
        for flag in flags.as_array().unwrap().iter().map(|flag| flag.as_str().unwrap()) {
            assert!(help.split([' ', '\n', ',']).any(|word| word == flag), "sinew {command} lost {flag}");
        }
    }
}
