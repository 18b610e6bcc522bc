//! The JSON's top-level object, which the sections add their keys to.

use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::model::{Order, System};
use crate::project::Pipe;

/// Each value is written as text when it is added. That lets the keys be reordered without the cost of building a tree
/// of [`Value`]s for every segment and outlet.
#[derive(Default)]
pub struct JsonObject {
    members: Vec<Member>,
}

struct Member {
    key: &'static str,
    /// An indented object that has only this key.
    text: String,
}

struct OneKey<T>(&'static str, T);

impl<T: Serialize> Serialize for OneKey<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(self.0, &self.1)])
    }
}

impl JsonObject {
    pub fn add(&mut self, key: &'static str, value: impl Serialize) {
        self.members.push(Member { key, text: pretty(&OneKey(key, value)) });
    }

    /// Adds an array, or leaves the key out if the array is empty.
    pub fn add_unless_empty(&mut self, key: &'static str, items: Vec<Value>) {
        if !items.is_empty() {
            self.add(key, items);
        }
    }

    /// The indented text. The keys in `first_keys` come first, in that order; the rest follow as they were added.
    pub fn into_text(mut self, first_keys: &[&str]) -> String {
        self.members
            .order_by_key(|member| first_keys.iter().position(|&key| key == member.key).unwrap_or(first_keys.len()));
        let without_braces: Vec<&str> =
            self.members.iter().filter_map(|member| member.text.strip_prefix("{\n")?.strip_suffix("\n}\n")).collect();
        format!("{{\n{}\n}}\n", without_braces.join(",\n"))
    }
}

pub fn pretty(value: &impl Serialize) -> String {
    // Every key here is a string, which is the only thing that could make this fail.
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

/// A JSON array with one value for each item.
pub fn array<T>(items: impl IntoIterator<Item = T>, value: impl FnMut(T) -> Value) -> Vec<Value> {
    items.into_iter().map(value).collect()
}

pub fn system_name(system: System) -> &'static str {
    match system {
        System::Cold => "cold",
        System::Hot => "hot",
        System::Return => "return",
    }
}

/// The same for one pipe, which may be tempered.
pub fn pipe_system_name(pipe: &Pipe) -> &'static str {
    if pipe.is_tempered { "tempered" } else { system_name(pipe.system) }
}
