//! The words by which a row says what kind of box or move it is.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::names::{has_any, is_among, is_danger_word, speaks_of_danger};
use super::special;
use crate::import::Field;
use crate::import::text::words;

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

const DISCHARGES: &str = "dsch discharge discharging disch dis dsc ds unload unloading descarga desembarque loschen \
    loeschen entladen dechargement sbarco lossen tahliye bongkar выгрузка 양하 卸 卸船";

const WORDS: &[(Field, Marked, &str)] = &[
    (Field::Direction, Marked::Ours, "in i gatein gtin gi receive recv receival d 进 进场"),
    (Field::Direction, Marked::Ours, DISCHARGES),
    (Field::Direction, Marked::GateOut, "out o gateout gtot go deliver dlvr delivery rlod railload 出 出场"),
    (
        Field::Direction,
        Marked::Loading,
        "load loading loaded lod ld l vesselload embarque carga laden chargement imbarco yukleme muat погрузка 선적 装 装船",
    ),
    (
        Field::Direction,
        Marked::YardMove,
        "yard yardmove shft shift yardshift shob othr other rehandle relocate relocation restack 移箱",
    ),
    (
        Field::Category,
        Marked::Ours,
        "export exports exp exprt e ex outbound transhipment transshipment transship tranship trshp ts t 出口 中转 \
         exportacion exportacao expo ausfuhr esportazione экспорт ihracat ekspor xuat hangxuat 수출 transbordo",
    ),
    (
        Field::Category,
        Marked::Import,
        "import imports imp imprt i im domestic dmstc importacion importacao impo einfuhr importazione импорт ithalat impor nhap hangnhap 수입 进口",
    ),
    (Field::Category, Marked::Storage, "storage strge stor depot 堆存"),
    (Field::Category, Marked::Through, "through thrgh thru restow rob"),
    (
        Field::Fullness,
        Marked::Ours,
        "full f fcl lcl laden loaded l voll plein lleno llena cheio cheia pieno vol taysi pelny груженыи dolu hang cohang isi penuh 적 重 重箱",
    ),
    (
        Field::Fullness,
        Marked::Empty,
        "empty empties e m mt mty emp vuoto tyhja pusty порожнии leer leeg vide vacio vacia vazio vazia bos rong kosong 공 공컨 空 空箱",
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
    whole(field, &words).or_else(|| of_each_word(&words)).or_else(first_word)
}

/// As in "Export Empty", where every word is one for a kind of box.
fn of_each_word(words: &[String]) -> Option<Marked> {
    let meaning = |word: &String| {
        let mut fields = [Field::Category, Field::Fullness].into_iter();
        fields.find_map(|field| MEANINGS.get(&(field, word.as_str())).copied()).filter(|_| word.len() > 1)
    };
    let meanings: Vec<Marked> = words.iter().map(meaning).collect::<Option<_>>().filter(|_| words.len() == 2)?;
    meanings.into_iter().find(|&marked| marked != Marked::Ours)
}

/// The field of a header that names its two values, as "Voll/Leer" does.
pub fn named_by_pair(header: &str) -> Option<Field> {
    let words = Some(words(header)).filter(|words| words.len() == 2 && header.contains('/'))?;
    let meanings = |field| words.iter().filter_map(move |word| MEANINGS.get(&(field, word.as_str())).copied());
    let is_pair =
        |field, other| meanings(field).any(|one| one == Marked::Ours) && meanings(field).any(|one| one == other);
    let pairs = [(Field::Fullness, Marked::Empty), (Field::Category, Marked::Import)];
    pairs.into_iter().find(|&(field, other)| is_pair(field, other)).map(|(field, _)| field)
}

/// The word of such a header that a single letter stands for.
pub fn spelt_out(header: &str, text: &str) -> Option<String> {
    let letter = Some(text.to_lowercase()).filter(|letter| letter.len() == 1 && named_by_pair(header).is_some())?;
    let mut meant = words(header).into_iter().filter(|word| word.starts_with(&letter));
    meant.next().filter(|_| meant.next().is_none())
}

/// Whether it has a word for taking a box off a ship.
pub fn names_a_discharge(text: &str) -> bool {
    words(text).iter().any(|word| DISCHARGES.split_whitespace().any(|known| known == word))
}

/// Whether a word anywhere in it could change how a box is handled.
pub fn may_matter(text: &str) -> bool {
    let words = words(text);
    let is_denied = speaks_of_danger(&words) == Some(false) || has_any(&words, "non");
    // Empty drums are cargo.
    let is_empty = has_any(&words, "empty") && has_any(&words, "repo repositioning container containers box boxes");
    speaks_of_danger(&words) == Some(true)
        || is_empty
        || (!is_denied && has_any(&words, "dg imdg reefer reefers oog empties imports cancelled canceled"))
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

/// What a cell says, as a whole or in its parts, as in "Reefer/DG" and "40FR OOG".
pub fn cargo_words(text: &str) -> Vec<CargoWord> {
    if let Some(word) = cargo_word(text) {
        return vec![word];
    }
    let parts = text.split(['/', ',', ';', '+', '(', ')']).flat_map(|part| part.split(" - "));
    let after_a_size = text.split_once(' ').filter(|_| text.starts_with(['2', '4'])).map(|(_, rest)| rest);
    let mut found: Vec<CargoWord> = parts.chain(after_a_size).filter_map(cargo_word).collect();
    found.extend(special::mentioned(text).map(|_| CargoWord::Dangerous));
    found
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
        "general" | "gen" | "gp" | "gc" | "dc" | "dv" | "dry" | "normal" | "standard" | "ordinary" | "nondg"
        | "nonhaz" | "普货" => Some(CargoWord::Ordinary),
        "reefer" | "refrigerated" | "refrigerado" | "rf" | "冷藏" => Some(CargoWord::Reefer),
        "oog" | "outofgauge" | "awkward" | "超限" => Some(CargoWord::OutOfGauge),
        _ => None,
    }
}

/// Whether it means something in a column of any kind of word.
pub fn is_understood(text: &str) -> bool {
    read_anywhere(text).is_some() || !cargo_words(text).is_empty()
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
