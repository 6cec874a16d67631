//! Turns bytes into text, and text into its plain form.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_KR, Encoding, GB18030, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::ImportError;
use super::limits::MAX_NAME_CHARS;
use crate::yard::{Invalid, quoted};

/// A whole number without the `.0` that exports add. Three zeros may be thousands, so they stay.
pub fn whole(text: &str) -> &str {
    let bare = [".0", ",0", ".00", ",00"].iter().find_map(|zeros| text.strip_suffix(zeros));
    bare.filter(|bare| !bare.is_empty() && bare.bytes().all(|byte| byte.is_ascii_digit())).unwrap_or(text)
}

/// A number that a spreadsheet shows as `5.1E+00`. The sign tells it from a code such as `22E1`.
pub fn in_exponent_form(text: &str) -> Option<f64> {
    text.to_ascii_uppercase().contains("E+").then(|| text.replace(',', ".").parse().ok()).flatten()
}

/// Only its letters and digits, in lower case.
pub fn folded(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A port's name in one Unicode form, without the dots and dashes that people add.
pub fn port_code(text: &str) -> String {
    let code: String = text.nfkc().filter(|c| !matches!(c, '.' | '-' | '_' | '\'' | '"')).collect();
    code.trim_end_matches([',', ';', ':', '*', ' ']).to_owned()
}

/// Bytes in which a file shows its kind, even under a mail header.
const HEAD_BYTES: usize = 2048;

pub fn head(bytes: &[u8]) -> String {
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    let (encoding, body) = unicode_form(head).unwrap_or((encoding_rs::WINDOWS_1252, head));
    encoding.decode_without_bom_handling(body).0.into_owned()
}

/// A table's title may open with a bracket too, so what follows it decides.
pub fn is_json(bytes: &[u8]) -> bool {
    let head = head(bytes);
    let mut signs = head.chars().filter(|c| !c.is_whitespace());
    matches!((signs.next(), signs.next()), (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | '[' | ']' | '"')))
}

/// By its envelope, or by a transaction set that has lost it.
pub fn is_x12(bytes: &[u8]) -> bool {
    let head = head(bytes);
    let is_digits = |digits: &[u8]| digits.iter().all(u8::is_ascii_digit);
    match head.trim_start().as_bytes() {
        [b'I', b'S', b'A', one, a, b, two, ..] => one == two && !one.is_ascii_alphanumeric() && is_digits(&[*a, *b]),
        [b'S', b'T', b'*', a, b, c, b'*', ..] => is_digits(&[*a, *b, *c]),
        [b'G', b'S', b'*', _, _, b'*', ..] => true,
        _ => false,
    }
}

/// Bytes that are looked at to tell a code page. The detector is slow, and more does not change its mind.
const SAMPLE_BYTES: usize = 16 << 10;
/// Bytes beyond ASCII from which the detector is believed. On a name or two it often errs.
const CONVINCING_BYTES: usize = 64;
/// The first bytes of the 3,755 everyday characters in GB18030.
const COMMON_HANZI_LEADS: std::ops::RangeInclusive<u8> = 0xb0..=0xd7;

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub encoding: &'static Encoding,
    pub warning: Option<String>,
}

pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, ImportError> {
    let (encoding, body, rival) = match unicode_form(bytes) {
        Some((encoding, body)) => (encoding, body, None),
        None if is_mostly_utf8(bytes) => (UTF_8, bytes, None),
        None => {
            let (encoding, rival) = code_page(bytes);
            (encoding, bytes, rival)
        }
    };
    let (text, damaged) = encoding.decode_without_bom_handling(body);
    if damaged {
        let line = text.chars().take_while(|&c| c != char::REPLACEMENT_CHARACTER).filter(|&c| c == '\n').count() + 1;
        let name = encoding.name();
        return Err(ImportError::Unreadable(format!(
            "line {line} has bytes that are not {name} text, unlike the rest; save the file again as UTF-8"
        )));
    }
    let warning = rival.map(|rival| {
        let (name, rival) = (encoding.name(), rival.name());
        format!("the text was read as {name} but could be {rival}; if names look wrong, save the file as UTF-8")
    });
    Ok(Decoded { text, encoding, warning })
}

/// The encoding that a byte-order mark or the zeros of UTF-16 give away, and the bytes after the mark.
pub fn unicode_form(bytes: &[u8]) -> Option<(&'static Encoding, &[u8])> {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return Some((encoding, &bytes[mark..]));
    }
    let head = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros = |place: usize| head.chunks_exact(2).filter(|pair| pair[place] == 0 && pair[1 - place] != 0).count();
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, place)| zeros(place) > head.len() / 8 && zeros(place) > 4 * zeros(1 - place))
        .map(|(encoding, _)| (encoding, bytes))
}

/// Chinese code pages form valid UTF-8 by chance here and there, but never four times in five.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).is_ok() {
        return true;
    }
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), bad + chunk.invalid().len())
    });
    good >= 4 * bad
}

/// The code page to use, and another that is also likely.
fn code_page(bytes: &[u8]) -> (&'static Encoding, Option<&'static Encoding>) {
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(1);
    let sample = &bytes[start..bytes.len().min(start + SAMPLE_BYTES)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let guess = detector.guess(None, Utf8Detection::Deny);

    // Accents stand among ASCII letters, while other scripts make up whole words.
    let high = |word: &[u8]| word.iter().filter(|byte| !byte.is_ascii()).count();
    let words = sample.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    let is_foreign = |word: &&[u8]| {
        word.windows(4).any(|run| high(run) == 4) || (high(word) >= 2 && word.len() - high(word) <= high(word) / 4)
    };
    let foreign: usize = words.filter(is_foreign).map(high).sum();
    let convincing = high(sample) >= CONVINCING_BYTES;
    let leads: Vec<u8> = sample.split(u8::is_ascii).flat_map(|run| run.iter().step_by(2).copied()).collect();
    let is_chinese = || {
        2 * leads.iter().filter(|lead| COMMON_HANZI_LEADS.contains(lead)).count() >= leads.len()
            && GB18030.decode_without_bom_handling_and_without_replacement(bytes).is_some()
    };
    if foreign * 2 <= high(sample) && !(guess == GBK && foreign > 0) {
        (WINDOWS_1252, (guess != WINDOWS_1252).then_some(guess))
    } else if guess == GBK {
        // Korean has no lead byte past 0xc8, and short of that the two look alike.
        (GB18030, (!convincing && leads.iter().all(|&lead| lead <= 0xc8)).then_some(EUC_KR))
    } else if !convincing && is_chinese() {
        (GB18030, Some(guess))
    } else {
        (guess, (guess != WINDOWS_1252).then_some(WINDOWS_1252))
    }
}

/// Text with single spaces between its words, and nothing invisible.
pub fn tidy(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return text.to_owned();
    }
    let visible = text.replace(['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{ad}'], "");
    let words = visible.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

/// Text with ASCII in place of the full-width letters, digits and signs that Asian keyboards type.
pub fn narrow(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let narrow = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        _ => c,
    };
    text.chars().map(narrow).collect()
}

/// A reference or a name that is short enough to keep.
pub fn name(text: &str) -> Result<String, Invalid> {
    if text.chars().nth(MAX_NAME_CHARS).is_some() {
        return Err(Invalid(format!("{} is over {MAX_NAME_CHARS} characters long; shorten it", quoted(text))));
    }
    Ok(tidy(text))
}

/// The start of a text that is repeated in many messages.
pub fn shortened(text: &str) -> String {
    text.chars().take(MAX_NAME_CHARS).collect()
}

/// A SHA-256 digest, in hexadecimal, of texts that hold no line break.
pub fn fingerprint<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    use sha2::Digest;
    let mut hasher = sha2::Sha256::new();
    for part in parts {
        hasher.update(part);
        hasher.update("\n");
    }
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    hasher.finalize().iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}

/// Whether two codes name one port. A UN/LOCODE may have a terminal after it, or lack its country.
pub fn is_same_port(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|code| code.replace(' ', "").to_ascii_uppercase());
    let without_country = |code: &str| code.get(2..5).map(str::to_owned);
    one == other
        || one.get(..5).is_some_and(|locode| other.starts_with(locode))
        || without_country(&one).as_ref() == Some(&other)
        || without_country(&other).as_ref() == Some(&one)
}

/// The words of a header in lower case, without accents. A change of case or script starts a new one.
pub fn words(header: &str) -> Vec<String> {
    let mut words = Vec::<String>::new();
    let mut previous = ' ';
    let bare: Cow<str> = match header.is_ascii() {
        true => header.into(),
        false => header.nfkd().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).nfc().collect(),
    };
    for c in bare.chars() {
        let plain = without_accent(c.to_lowercase().next().unwrap_or(c));
        if c.is_alphanumeric() {
            let same_script = |word: &String| word.is_ascii() == (plain.is_ascii() || plain == 'ß');
            let goes_on = previous.is_alphanumeric() && !(previous.is_lowercase() && c.is_uppercase());
            if !(goes_on && words.last().is_some_and(same_script)) {
                words.push(String::new());
            }
            let last = words.len() - 1;
            match plain {
                'ß' => words[last].push_str("ss"),
                _ => words[last].push(plain),
            }
        }
        previous = c;
    }
    words
}

/// The letters that Unicode does not take apart.
fn without_accent(c: char) -> char {
    match c {
        'đ' => 'd',
        'ı' => 'i',
        'ł' => 'l',
        'ø' => 'o',
        _ => c,
    }
}
