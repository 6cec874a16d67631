//! Yes and no.

use crate::import::text::whole;
use crate::yard::{Invalid, quoted};

const YES: &str =
    "y yes x true t 1 on j ja wahr oui si sí sì s sim evet kyllä tak да có ya 예 是 ✓ ✔ √ rf reefer oog dg imo haz";
const NO: &str = "n no false f 0 off nein falsch nee nej non não nao hayır hayir ei nie нет không tidak 아니오 否 无 dry \
    non-dg nondg non-haz";

pub fn mark(text: &str) -> Result<bool, Invalid> {
    let word = whole(text).to_lowercase().replace(' ', "-");
    let meaning =
        [(YES, true), (NO, false)].into_iter().find(|(words, _)| words.split_whitespace().any(|one| one == word));
    meaning
        .map(|(_, mark)| mark)
        .ok_or_else(|| Invalid(format!("{} is neither yes nor no; write Y or N", quoted(text))))
}
