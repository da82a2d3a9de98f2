//! Which exercises an exercise extends.

use super::Index;
use crate::{Entry, Kind, Namespace, Site};

/// The most exercises in a row that extend each other.
pub(crate) const MOST_GENERATIONS: usize = 64;

impl Index {
    /// What follows the `extends` at `site`. In `exercise e extends e`, that is an imported one.
    pub(crate) fn parent(&self, site: &Site) -> Option<&Entry> {
        let exercise = site.exercise()?;
        let key = (Namespace::Strategy, exercise.parent.as_ref()?.text.clone());
        let mut homes = self.scope(site.file).skip(usize::from(key.1 == exercise.name.text));
        homes.find_map(|home| self.entries_for(site.file, home, &key).first())
    }

    /// The exercises that the one at `site` extends, from the furthest, and then that one itself.
    pub fn lineage(&self, site: &Site) -> Vec<Site> {
        let mut lineage = vec![site.clone()];
        while let Some(Entry { site: parent, kind: Kind::Exercise, .. }) = self.parent(&lineage[0])
            && lineage.len() < MOST_GENERATIONS
            && lineage.iter().all(|known| known.id() != parent.id())
        {
            lineage.insert(0, parent.clone());
        }
        lineage
    }
}
