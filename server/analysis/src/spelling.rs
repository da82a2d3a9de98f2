//! Finding the name that another is a slip for.

use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};

use smol_str::{SmolStr, StrExt};

/// A search of a dictionary ends after this many names, so that no file makes it slow.
const MOST_VISITS: usize = 2000;

/// How many slips a name may have.
fn allowance(name: &str) -> Option<usize> {
    (name.len() < 100).then(|| ((name.chars().count() + 1) / 3).min(4))
}

/// The candidate that `name` is most likely a slip for.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let (lower, allowed) = (name.to_lowercase(), allowance(name)?);
    // Each slip adds at most one letter and drops one, which is far quicker to test than a distance.
    let letters = |text: &str| {
        text.bytes().fold(0u128, |set, byte| set | 1 << byte.to_ascii_lowercase().min(127))
    };
    let own = letters(name);
    let may_be_near = |candidate: &&str| {
        candidate.len().abs_diff(name.len()) <= allowed
            && (own ^ letters(candidate)).count_ones() as usize <= 2 * allowed
    };
    let scored =
        |candidate: &'a str| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate);
    let best = candidates.filter(may_be_near).filter(|&other| other != name).map(scored).min();
    best.filter(|&(distance, _)| distance <= allowed).map(|(_, candidate)| candidate)
}

/// Names by their spelling in lower case. Read as a trie, it is searched without visiting most.
#[derive(Clone, Default)]
pub(crate) struct Dictionary(BTreeSet<(SmolStr, SmolStr)>);

impl<'a> FromIterator<&'a str> for Dictionary {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        Self(names.into_iter().map(|name| (name.to_lowercase_smolstr(), name.into())).collect())
    }
}

impl Dictionary {
    pub(crate) fn set(&mut self, name: &str, is_there: bool) {
        let entry = (name.to_lowercase_smolstr(), name.into());
        if is_there {
            self.0.insert(entry)
        } else {
            self.0.remove(&entry)
        };
    }

    /// The other names that are wanted, and have the fewest slips.
    pub(crate) fn closest(&self, name: &str, is_wanted: impl Fn(&str) -> bool) -> Vec<&str> {
        let letters: Vec<_> = name.to_lowercase().chars().collect();
        let within = |slips| {
            let mut found = self.within(&letters, slips);
            found.retain(|&other| other != name && is_wanted(other));
            Some(found).filter(|found| !found.is_empty())
        };
        allowance(name).and_then(|allowed| (0..=allowed).find_map(within)).unwrap_or_default()
    }

    fn within(&self, name: &[char], slips: usize) -> Vec<&str> {
        let (mut table, mut found) = (Table::new(name), Vec::new());
        let mut rest = self.0.range::<(SmolStr, SmolStr), _>(..);
        for _ in 0..MOST_VISITS {
            let Some((lower, written)) = rest.next() else { break };
            match table.distance(lower, slips) {
                Ok(distance) => found.extend((distance <= slips).then_some(written.as_str())),
                Err(hopeless) => {
                    let last = SmolStr::from_iter(hopeless.iter().copied().chain([char::MAX]));
                    rest = self.0.range((Excluded((last, SmolStr::default())), Unbounded));
                }
            }
        }
        found
    }
}

/// The table of the optimal string alignment distance. Words that begin alike share its first rows.
struct Table<'n> {
    name: &'n [char],
    word: Vec<char>,
    /// A row for each beginning of `word`, with a cell for each beginning of `name`.
    cells: Vec<usize>,
}

impl<'n> Table<'n> {
    fn new(name: &'n [char]) -> Self {
        Self { name, word: Vec::new(), cells: (0..=name.len()).collect() }
    }

    /// The error is a beginning of `word` that already has more than `most` slips.
    fn distance(&mut self, word: &str, most: usize) -> Result<usize, &[char]> {
        let width = self.name.len() + 1;
        let shared =
            self.word.iter().zip(word.chars()).take_while(|(old, new)| *old == new).count();
        self.word.truncate(shared);
        self.cells.truncate((shared + 1) * width);
        for letter in word.chars().skip(shared) {
            self.add_row(letter);
            if self.cells[self.cells.len() - width..].iter().all(|&slips| slips > most) {
                return Err(&self.word);
            }
        }
        Ok(self.cells[self.cells.len() - 1])
    }

    fn add_row(&mut self, letter: char) {
        let (width, previous) = (self.name.len() + 1, self.word.last().copied());
        self.word.push(letter);
        self.cells.push(self.word.len());
        for (column, &own) in self.name.iter().enumerate() {
            let (cells, here) = (&self.cells, self.cells.len());
            let replaced = cells[here - width - 1] + usize::from(own != letter);
            let is_swap = column > 0 && previous == Some(own) && self.name[column - 1] == letter;
            let swapped = if is_swap { cells[here - 2 * width - 2] + 1 } else { usize::MAX };
            self.cells
                .push(replaced.min(swapped).min(cells[here - 1].min(cells[here - width]) + 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dictionary_finds_what_a_scan_does() {
        let words: Vec<_> = crate::LIBRARY[5].1.split(|next: char| !next.is_alphabetic()).collect();
        let words = Vec::from_iter(BTreeSet::from_iter(words));
        let dictionary = Dictionary::from_iter(words.iter().copied());
        let mut hits = 0;
        for word in words.iter().filter(|word| word.is_ascii() && word.len() > 2) {
            let (front, back) = word.split_at(word.len() / 2);
            let swapped = format!("{front}{}{}{}", &back[1..2], &back[..1], &back[2..]);
            for slip in [swapped, format!("{front}x{back}y"), back.to_uppercase()] {
                let closest = dictionary.closest(&slip, |_| true);
                let expected = nearest(&slip, words.iter().copied());
                assert_eq!(nearest(&slip, closest.into_iter()), expected, "{slip}");
                hits += usize::from(expected.is_some());
            }
        }
        assert!(hits > 500, "{hits}");
    }

    #[test]
    fn the_right_name_is_found_among_very_many() {
        let names: Vec<_> = (0..50_000).map(|number| format!("Rule{number}x")).collect();
        let dictionary = Dictionary::from_iter(names.iter().map(String::as_str));
        assert_eq!(dictionary.closest("Rlue43210x", |_| true), ["Rule43210x"]);
    }
}
