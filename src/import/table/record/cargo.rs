//! A row's boxes: how many, how long, and what sets them apart.

use super::Record;
use crate::import::table::markers::CargoWord;
use crate::import::table::{cells, special};
use crate::import::{Field, text};
use crate::yard::{Body, Cargo, ImoClass, Length, SizeType, quoted};

impl Record<'_> {
    /// The boxes that the row stands for: its quantity, the 2 of `2 x 40HC`, or else one.
    pub fn count(&mut self) -> Option<u32> {
        let of_size = |field| cells::size(&text::narrow(self.raw(field)?)).ok()?.1;
        let in_size = of_size(Field::SizeType).or_else(|| of_size(Field::Length));
        if self.has(Field::Count) {
            let count = self.parse(Field::Count, cells::count)?;
            if in_size.is_some_and(|other| other != count) {
                self.refuse(Field::Count, "the size-type states another quantity; correct one of them");
            }
            return self.share_of(count);
        }
        if in_size.is_none() && self.table.column(Field::Count).is_some() && !self.has(Field::Container) {
            self.refuse(Field::Count, "the cell has no value; give the number of boxes");
            return None;
        }
        in_size.or(Some(1))
    }

    /// A quantity that is merged over rows is that of them all.
    fn share_of(&mut self, count: u32) -> Option<u32> {
        match self.rows_sharing(self.filled(Field::Count).next()?) {
            1 => Some(count),
            rows if rows == count => Some(1),
            rows => {
                self.refuse(
                    Field::Count,
                    format!("the quantity {count} is merged over {rows} rows; give each row its own"),
                );
                None
            }
        }
    }

    pub fn cargo(&mut self) -> Option<Cargo> {
        let size = self.size();
        // The other cells are read even without a size, so that one pass finds every fault.
        let cargo = self.cargo_of(size.unwrap_or(SizeType {
            length: Length::Twenty,
            reefer: false,
            is_platform: false,
            body: None,
        }));
        size.map(|_| cargo)
    }

    fn cargo_of(&mut self, size: SizeType) -> Cargo {
        let reefer = self.is_running().unwrap_or(size.reefer);
        let classes = self.imo_classes();
        let out_of_gauge = self.overhangs() || size.is_platform;
        Cargo { reefer, out_of_gauge, empty: self.is_included_empty, ..Cargo::plain(size.length) }.with_classes(classes)
    }

    pub fn overhangs(&mut self) -> bool {
        self.parse_all(Field::OutOfGauge, special::overhangs).contains(&true)
            || !self.saying(CargoWord::OutOfGauge).is_empty()
    }

    /// Whether it needs a plug, if any column but its type says.
    pub fn is_running(&mut self) -> Option<bool> {
        let [power, reefer] =
            [Field::Power, Field::Reefer].map(|field| self.parse(field, |text| special::is_running(field, text)));
        let is_off = self.parse(Field::NotRunning, |text| {
            cells::mark(text).or_else(|_| special::is_running(Field::Reefer, text).map(|on| !on))
        });
        let set_points = self.filled(Field::Temperature).map(|column| text::narrow(self.row.text(column.index)));
        let (read, unread): (Vec<_>, Vec<_>) =
            set_points.map(|text| special::is_running(Field::Temperature, &text).ok()).partition(Option::is_some);
        let (marked, cooled) =
            (power.or(is_off.filter(|&is_off| is_off).map(|_| false)).or(reefer), read.into_iter().flatten().max());
        let has_set_point = self.raw(Field::Temperature).is_some_and(|raw| text::whole(raw) != "0");
        if marked == Some(false) && cooled == Some(true) && has_set_point {
            self.warn("the box has a temperature but is marked as not running, so it gets no plug; check it");
        } else if marked.or(cooled).is_none() && !unread.is_empty() {
            self.warn("the temperature cannot be read, so only the box's type says whether it needs a plug");
        }
        marked.or(cooled).or((!self.saying(CargoWord::Reefer).is_empty()).then_some(true))
    }

    /// For a box that stands in the yard, which may be of 10 or 30 ft.
    pub fn cargo_of_any_length(&mut self) -> Option<Cargo> {
        let stated = self.filled(Field::SizeType).chain(self.filled(Field::Length));
        let mut odd = stated.filter_map(|column| Some((column, cells::next_length_up(self.row.text(column.index))?)));
        let Some((column, size)) = odd.next() else { return self.cargo() };
        let text = self.row.text(column.index);
        let warning =
            format!("a box of size {} is recorded as {} ft, whose slot it takes", quoted(text), size.length.feet());
        self.warn_once(column.index, text, warning);
        Some(self.cargo_of(size))
    }

    /// One column may hold the whole size-type, or one the length and another the type.
    pub fn size(&mut self) -> Option<SizeType> {
        let (row, length) = (self.row, self.parse(Field::Length, cells::size).map(|(size, _)| size));
        let bare_type = |index| cells::bare_type(&text::narrow(row.text(index)));
        let (bare, coded): (Vec<_>, Vec<_>) =
            self.filled(Field::SizeType).partition(|column| bare_type(column.index).is_some());
        let is_reefer = bare.iter().any(|column| bare_type(column.index).is_some_and(|bare| bare.reefer));
        let likeliest = coded.first().or(bare.first().filter(|_| !self.has(Field::Length)));
        let size = likeliest.and_then(|column| self.parse_in(column, cells::size)).map(|(size, _)| size);
        if let Some((stated, coded)) = length.zip(size).filter(|(stated, coded)| stated.length != coded.length) {
            let (stated, coded) = (stated.length.feet(), coded.length.feet());
            self.refuse(
                Field::SizeType,
                format!("this is a {coded} ft box, but its length says {stated}; correct one"),
            );
        }
        let size = size.or(length)?;
        let others = coded.into_iter().chain(self.filled(Field::Length));
        let mut others =
            others.filter_map(|column| Some((column, cells::size(&text::narrow(row.text(column.index))).ok()?.0)));
        if let Some((column, _)) = others
            .find(|(_, other)| other.length != size.length && length.is_none_or(|stated| stated.length == size.length))
        {
            self.warn(format!(
                "column {} gives another length, and the box was taken as {} ft; check it",
                quoted(&column.header),
                size.length.feet()
            ));
        }
        Some(SizeType { reefer: is_reefer || size.reefer, ..size })
    }

    /// A column that names a special body is believed before one with only a code for the usual box.
    pub fn body(&self) -> Option<Body> {
        let stated = |index| {
            let text = text::narrow(self.row.text(index));
            cells::size(&text).map(|(size, _)| size).ok().or_else(|| cells::bare_type(&text))?.body
        };
        let columns = self.filled(Field::SizeType).chain(self.filled(Field::Length));
        columns.filter_map(|column| stated(column.index)).min_by_key(|&body| body == Body::Standard)
    }

    pub fn imo_classes(&mut self) -> Vec<ImoClass> {
        let (mut classes, mut is_dangerous) =
            (Vec::new(), self.parse_all(Field::UnNumber, special::has_un_number).contains(&true));
        for field in [Field::ImoClass, Field::Dangerous] {
            // Under "Dangerous", 1 means yes. Under "IMO class" it means explosives.
            let read = self.parse_all(field, |text| match (cells::mark(text), special::hazard(text)) {
                (Ok(mark), classes) if field == Field::Dangerous || classes.is_err() => Ok((mark, Vec::new())),
                (_, classes) => classes.map(|classes| (true, classes)),
            });
            is_dangerous |= read.iter().any(|(mark, _)| *mark);
            classes.extend(read.into_iter().flat_map(|(_, classes)| classes));
        }
        for text in self.saying(CargoWord::Dangerous) {
            is_dangerous = true;
            classes.extend(special::hazard(&text).ok().or_else(|| special::mentioned(&text)).unwrap_or_default());
        }
        if is_dangerous && classes.is_empty() {
            self.warn("the goods are dangerous but have no IMO class, and count as class 9");
            classes.push(ImoClass::MISCELLANEOUS);
        }
        classes
    }
}
