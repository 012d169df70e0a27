//! Access to a glTF file's JSON before it is typed.

use serde_json::Value;

/// The objects in one of `parent`'s arrays. Other values are skipped here, and rejected later by deserialization.
pub(super) fn objects<'a>(parent: &'a mut Value, list: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    parent.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten().filter(|item| item.is_object())
}
