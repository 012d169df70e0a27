//! The JSON that the workbench stores. It starts with its version.

use anyhow::ensure;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    content: T,
}

pub fn to_json(version: u32, content: &impl Serialize) -> serde_json::Result<String> {
    serde_json::to_string(&Versioned { version, content })
}

/// Refuses any other version, whatever else it holds. Members that are not known are passed over.
pub fn from_json<T: DeserializeOwned>(version: u32, text: &str) -> anyhow::Result<T> {
    let found: Versioned<serde_json::Value> = serde_json::from_str(text)?;
    ensure!(found.version == version, "it is of version {}, and this Sinew reads version {version}", found.version);
    Ok(serde_json::from_value(found.content)?)
}
