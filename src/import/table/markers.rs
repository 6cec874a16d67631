//! The words by which a row says what kind of box or move it is.

use super::Field;
use super::names::is_among;
use crate::import::text::folded;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Marked {
    /// Nothing speaks against its being a full export box that comes in.
    Ours,
    Import,
    Storage,
    Through,
    Empty,
    Cancelled,
    GateOut,
    Loading,
    YardMove,
    NotYetIn,
    Gone,
}

const WORDS: &[(Field, Marked, &str)] = &[
    (Field::Direction, Marked::Ours, "in i gatein gtin gi receive recv receival dsch discharge 进 进场"),
    (Field::Direction, Marked::GateOut, "out o gateout gtot go deliver dlvr delivery rlod railload 出 出场"),
    (Field::Direction, Marked::Loading, "load loading loaded vesselload 装船"),
    (Field::Direction, Marked::YardMove, "yard yardmove shft shift yardshift shob othr other rehandle 移箱"),
    (
        Field::Category,
        Marked::Ours,
        "export exports exp exprt e ex outbound transhipment transshipment transship tranship trshp ts t 出口 中转",
    ),
    (Field::Category, Marked::Import, "import imports imp imprt i im domestic dmstc 进口"),
    (Field::Category, Marked::Storage, "storage strge stor depot 堆存"),
    (Field::Category, Marked::Through, "through thrgh thru restow rob"),
    (Field::Fullness, Marked::Ours, "full f fcl lcl laden loaded l voll 重 重箱"),
    (Field::Fullness, Marked::Empty, "empty e m mt mty emp leer leeg vide vacio 空 空箱"),
    (Field::Status, Marked::Ours, "confirmed active booked open approved accepted pending amended"),
    (
        Field::Status,
        Marked::Cancelled,
        "cancelled canceled cancel cancellation cxl cxld canx canc cncl void voided deleted rejected withdrawn storniert \
         storno annule annulé annulée cancelado geannuleerd 取消 已取消 退关",
    ),
    (Field::TransitState, Marked::Ours, "yard s40yard ecout s50ecout"),
    (Field::TransitState, Marked::NotYetIn, "advised s10advised inbound s20inbound"),
    (Field::TransitState, Marked::Gone, "loaded s60loaded departed s70departed retired s99retired"),
];

/// What the word means in a column of this kind.
pub fn read(field: Field, text: &str) -> Option<Marked> {
    let look_up = |word: String| WORDS.iter().find(|(own, _, words)| *own == field && is_among(&word, words));
    // As in "Cancelled by shipper".
    let first_word = || text.split(' ').next().filter(|word| word.len() > 3).map(folded).and_then(look_up);
    look_up(folded(text)).or_else(first_word).map(|&(_, marked, _)| marked)
}

/// A whole word means the same under any heading, since a column of status may mix them.
pub fn read_anywhere(text: &str) -> Option<Marked> {
    let fields = [Field::Status, Field::Category, Field::Fullness];
    fields.into_iter().filter(|_| text.len() > 2).find_map(|field| read(field, text))
}

impl Marked {
    /// Why such a row is left out.
    pub fn reason(self) -> &'static str {
        match self {
            Marked::Ours => "an export",
            Marked::Import => "an import",
            Marked::Storage => "a box in storage",
            Marked::Through => "a box that stays with its ship",
            Marked::Empty => "an empty box",
            Marked::Cancelled => "cancelled",
            Marked::GateOut => "a gate-out",
            Marked::Loading => "a move to a ship",
            Marked::YardMove => "a move within the yard",
            Marked::NotYetIn => "a box that has not come",
            Marked::Gone => "a box that has left",
        }
    }
}
