//! Regions and sets of values as JSON.

use std::fmt::Display;

use serde_json::{Map, Value, json};
use setnarr::Region;

/// An object with `bindings` and `disequalities`.
pub fn region(region: &Region) -> Value {
    let bindings = region.bindings().map(|(name, term)| (name.to_owned(), term.to_string().into()));
    let disequalities = region.disequalities().map(|(left, right)| strings([left, right]));
    json!({
        "bindings": bindings.collect::<Map<_, _>>(),
        "disequalities": disequalities.collect::<Value>(),
    })
}

pub fn strings(items: impl IntoIterator<Item = impl Display>) -> Value {
    items.into_iter().map(|item| item.to_string()).collect()
}
