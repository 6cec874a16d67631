//! Units of weight.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    Kilograms,
    Tonnes,
    Pounds,
    ShortTons,
}

impl Unit {
    pub fn named(word: &str) -> Option<Unit> {
        let word = word.trim_end_matches('.').to_lowercase();
        let names = [
            (Unit::Kilograms, "kg kgs kgm kilo kilos kilogram kilograms 千克 公斤"),
            (Unit::Tonnes, "t mt mts tne ton tons tonne tonnes tonnen 吨"),
            (Unit::Pounds, "lb lbs lbr pound pounds libras livres 磅"),
        ];
        names.into_iter().find(|(_, names)| names.split(' ').any(|name| name == word)).map(|(unit, _)| unit)
    }

    /// What a spreadsheet's number format writes after the number, as in `#,##0 "lbs"`.
    pub fn in_format(code: &str) -> Option<Unit> {
        let positive = code.split(';').next()?;
        let (number, after) = positive.split_at(positive.rfind(['0', '#']).map_or(0, |last| last + 1));
        // A comma there shows thousands, so the unit is not that of the stored number.
        if after.starts_with(',') {
            return None;
        }
        let after = if number.is_empty() { after.trim_start_matches("General") } else { after };
        Self::named(&after.chars().filter(|c| c.is_alphabetic()).collect::<String>())
    }

    pub fn name(self) -> &'static str {
        ["kilograms", "tonnes", "pounds", "short tons"][self as usize]
    }

    pub fn kg(self) -> f64 {
        [1.0, 1_000.0, 0.453_592_37, 907.184_74][self as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_names_a_unit_only_if_it_shows_the_stored_number() {
        let codes = [r#"#,##0\ "lbs";-0"#, r#"General" t""#, r"0.00\ \k\g_)", r#"0.0,"t""#, "0.00", "General", "hh:mm"];
        let units = [Some(Unit::Pounds), Some(Unit::Tonnes), Some(Unit::Kilograms), None, None, None, None];

        assert_eq!(codes.map(Unit::in_format), units);
    }
}
