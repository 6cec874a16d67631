//! What has changed in a table.

use std::collections::BTreeMap;

/// The keys whose rows must go, and the rows that must be written, to turn `old` into `new`.
pub fn between<'a, K: Ord, V: PartialEq>(old: &'a BTreeMap<K, V>, new: &'a BTreeMap<K, V>) -> (Vec<&'a K>, Vec<&'a V>) {
    let gone = old.iter().filter(|&(key, row)| new.get(key) != Some(row)).map(|(key, _)| key);
    let fresh = new.iter().filter(|&(key, row)| old.get(key) != Some(row)).map(|(_, row)| row);
    (gone.collect(), fresh.collect())
}
