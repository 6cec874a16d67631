//! The words by which a row says what kind of box or move it is.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::Field;
use super::names::{is_among, is_danger_word, speaks_of_danger, words};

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
    (
        Field::Direction,
        Marked::Ours,
        "in i gatein gtin gi receive recv receival dsch discharge disch dis dsc d 卸船 进 进场",
    ),
    (Field::Direction, Marked::GateOut, "out o gateout gtot go deliver dlvr delivery rlod railload 出 出场"),
    (Field::Direction, Marked::Loading, "load loading loaded lod ld l vesselload 装船"),
    (Field::Direction, Marked::YardMove, "yard yardmove shft shift yardshift shob othr other rehandle 移箱"),
    (
        Field::Category,
        Marked::Ours,
        "export exports exp exprt e ex outbound transhipment transshipment transship tranship trshp ts t 出口 中转 \
         exportacion exportacao ihracat ekspor xuat hangxuat 수출 transbordo",
    ),
    (
        Field::Category,
        Marked::Import,
        "import imports imp imprt i im domestic dmstc importacion importacao ithalat impor nhap hangnhap 수입 进口",
    ),
    (Field::Category, Marked::Storage, "storage strge stor depot 堆存"),
    (Field::Category, Marked::Through, "through thrgh thru restow rob"),
    (
        Field::Fullness,
        Marked::Ours,
        "full f fcl lcl laden loaded l voll plein lleno llena cheio cheia dolu hang cohang isi penuh 적 重 重箱",
    ),
    (
        Field::Fullness,
        Marked::Empty,
        "empty e m mt mty emp leer leeg vide vacio vacia vazio vazia bos rong kosong 공 공컨 空 空箱",
    ),
    (
        Field::Status,
        Marked::Ours,
        "confirmed active booked open approved accepted pending amended ok new valid \
        confirmado onaylandi",
    ),
    (
        Field::Status,
        Marked::Cancelled,
        "cancelled canceled cancel cancellation cxl cxld canx canc cncl void voided deleted rejected withdrawn storniert \
         storno annule annulee cancelado cancelada anulado iptal huy dahuy batal 취소 geannuleerd 取消 已取消 退关",
    ),
    (Field::TransitState, Marked::Ours, "yard s40yard ecout s50ecout"),
    (Field::TransitState, Marked::NotYetIn, "advised s10advised inbound s20inbound"),
    (Field::TransitState, Marked::Gone, "loaded s60loaded departed s70departed retired s99retired"),
];

static MEANINGS: LazyLock<HashMap<(Field, &str), Marked>> = LazyLock::new(|| {
    let each = |&(field, marked, words): &(Field, Marked, &'static str)| {
        words.split_whitespace().map(move |word| ((field, word), marked))
    };
    WORDS.iter().flat_map(each).collect()
});

/// What may stand round a word without changing it, as in "empty container" and "dangerous goods".
const FILLERS: &str =
    "container containers cont cntr box cargo goods carga mercancia madde yuk barang hang hiem contenedor";

fn whole(field: Field, words: &[String]) -> Option<Marked> {
    let look_up = |word: String| MEANINGS.get(&(field, &word)).copied();
    let bare = || words.iter().map(String::as_str).filter(|word| !is_among(word, FILLERS)).collect();
    look_up(words.concat()).or_else(|| look_up(bare()))
}

/// What the word means in a column of this kind.
pub fn read(field: Field, text: &str) -> Option<Marked> {
    let words = words(text);
    // As in "Cancelled by shipper".
    let first_word = || whole(field, words.get(..1).filter(|first| first[0].len() > 3 && first[0] != "hang")?);
    whole(field, &words).or_else(first_word)
}

/// A whole word means the same under any heading, since a column of status may mix them. A letter or two do not.
pub fn read_anywhere(text: &str) -> Option<Marked> {
    let words = words(text);
    let is_word = text.len() > 2 || text.eq_ignore_ascii_case("mt");
    let in_any = [Field::Status, Field::Category, Field::Fullness].into_iter().find_map(|field| whole(field, &words));
    in_any.or_else(|| read(Field::Status, text)).filter(|_| is_word)
}

/// What a word says of a box's cargo.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CargoWord {
    Ordinary,
    Dangerous,
    Reefer,
    OutOfGauge,
}

pub fn cargo_word(text: &str) -> Option<CargoWord> {
    let mut words = words(text);
    let denies_danger = speaks_of_danger(&words) == Some(false);
    words.retain(|word| !is_among(word, FILLERS));
    let is_danger = |word: &String| is_danger_word(word) || is_among(word, "dg dgr dgs imo imdg haz");
    // As in "IMO 3" and "DG class 5.1", but not a ship's IMO number.
    let is_class = |word: &String| word == "class" || (word.len() == 1 && word.parse::<u8>().is_ok());
    match words.concat().as_str() {
        _ if denies_danger => Some(CargoWord::Ordinary),
        _ if words.iter().any(is_danger) && words.iter().all(|word| is_danger(word) || is_class(word)) => {
            Some(CargoWord::Dangerous)
        }
        "general" | "gen" | "gp" | "gc" | "dry" | "normal" | "standard" | "ordinary" | "nondg" | "nonhaz" | "普货" => {
            Some(CargoWord::Ordinary)
        }
        "reefer" | "refrigerated" | "refrigerado" | "rf" | "冷藏" => Some(CargoWord::Reefer),
        "oog" | "outofgauge" | "awkward" | "超限" => Some(CargoWord::OutOfGauge),
        _ => None,
    }
}

/// Whether it means something in a column of any kind of word.
pub fn is_understood(text: &str) -> bool {
    read_anywhere(text).is_some() || cargo_word(text).is_some()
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
