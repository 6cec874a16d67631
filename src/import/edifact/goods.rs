//! The goods items at the top of a message, and the boxes that they speak for.

use std::collections::HashMap;

use super::Note;
use super::facts::{Facts, Special};
use super::values::{self, Line};
use crate::yard::{ContainerNumber, Weight};

/// A weight in kilograms, and the segment that gives it, or its first part.
pub type Load<'a> = (&'a Line<'a>, f64);

#[derive(Default)]
pub struct Goods<'a> {
    pub special: Special,
    pub load: Option<Load<'a>>,
}

impl<'a> Goods<'a> {
    fn add(&mut self, special: &Special, load: Option<Load<'a>>) {
        self.special.add(special);
        self.load = self.load.into_iter().chain(load).reduce(|(first, sum), (_, kg)| (first, sum + kg));
    }
}

/// The gross weight of one goods item.
pub fn load<'a>(measures: &[&'a Line<'a>]) -> Option<Load<'a>> {
    let gross = measures.iter().filter(|line| matches!(line.get(2, 0), "G" | "AAB" | "AET" | "EGW" | ""));
    gross.filter_map(|&line| Some((line, values::kilograms(line).ok().filter(|&kg| kg > 0.0)?))).next()
}

/// One box's share. Senders give the weight of one box as often as that of all, so it is shared only if it must be.
pub fn share((line, kg): Load, boxes: u32) -> Load {
    (line, if kg > Weight::HIGHEST_RATING_KG.into() { kg / f64::from(boxes) } else { kg })
}

/// By the box that an SGP segment names, and under `None` for all boxes.
pub fn read<'a>(top: &'a [Line<'a>]) -> Result<HashMap<Option<ContainerNumber>, Goods<'a>>, Note> {
    let mut goods = HashMap::<_, Goods>::new();
    for item in top.chunk_by(|_, next| next.tag != "GID") {
        let facts = Facts::gather(item, &mut Vec::new())?;
        let placed = |lines: &'a [Line<'a>]| {
            let number = lines[0].get(1, 0).parse().ok().filter(|_| lines[0].tag == "SGP")?;
            Some((number, load(&lines[1..].iter().take_while(|line| line.tag == "MEA").collect::<Vec<_>>())))
        };
        let placements: Vec<(ContainerNumber, _)> =
            item.chunk_by(|_, next| next.tag != "SGP").filter_map(placed).collect();
        let (whole, boxes) = (load(&facts.goods_measures), placements.len());
        if placements.is_empty() {
            goods.entry(None).or_default().add(&facts.special, whole);
        }
        for (number, own) in placements {
            goods
                .entry(Some(number))
                .or_default()
                .add(&facts.special, own.or(whole.map(|(line, kg)| (line, kg / boxes as f64))));
        }
    }
    Ok(goods)
}
