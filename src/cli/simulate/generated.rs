//! Generated traffic, as its flags describe it.

use std::path::Path;

use super::args::{Traffic, at, listed};
use crate::simulate::{Case, Family, Group, Scenario, Trouble};
use crate::yard::{Block, Invalid};

impl Traffic {
    pub fn seeds(&self) -> impl Iterator<Item = u64> {
        (u64::from(self.first_seed)..).take(self.seeds as usize)
    }

    pub fn groups(&self, block: Option<&Block>, blocks: Option<u16>) -> Result<Vec<Group>, Invalid> {
        let mut groups = Vec::new();
        for &family in &self.families.0 {
            let scenario = Scenario { family, troubles: self.troubles(family)?, blocks, block: block.cloned() };
            let mut cases = Vec::new();
            for seed in self.seeds() {
                let case = scenario.generate(seed)?;
                if let Some(folder) = &self.save_cases {
                    save(&case, folder, &format!("{family}-{seed}.json"))?;
                }
                cases.push((format!("{family} seed {seed}"), case));
            }
            groups.push(Group { name: family.to_string(), about: about(&scenario), cases });
        }
        Ok(groups)
    }

    /// `all` means those that the family can have. One that is asked for by name must be possible.
    fn troubles(&self, family: Family) -> Result<Vec<Trouble>, Invalid> {
        let asked = self.troubles.as_ref().map_or(&[][..], |choice| &choice.0);
        let (possible, impossible): (Vec<Trouble>, Vec<Trouble>) = asked.iter().partition(|trouble| {
            [Family::Season, Family::ShipWeeks].contains(&family) || !trouble.needs_several_calls()
        });
        if impossible.is_empty() || asked.len() == Trouble::ALL.len() {
            return Ok(possible);
        }
        Err(Invalid(format!("{family} has one call, too few for {}; use --family season", listed(&impossible))))
    }
}

fn about(Scenario { family, troubles, blocks, .. }: &Scenario) -> String {
    let mut about = family.about().to_owned();
    if let Some(blocks) = blocks.filter(|&blocks| blocks > 1) {
        about += &format!(" Spread over {blocks} blocks.");
    }
    if !troubles.is_empty() {
        about += &format!(" Disturbances: {}.", listed(troubles));
    }
    about
}

fn save(case: &Case, folder: &Path, name: &str) -> Result<(), Invalid> {
    let write = || std::fs::write(folder.join(name), serde_json::to_string(case)?);
    std::fs::create_dir_all(folder).and_then(|()| write()).map_err(|error| at(folder, error))
}
