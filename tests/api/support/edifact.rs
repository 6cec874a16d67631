//! EDIFACT messages, as a line or a gate system writes them.

use serde_json::Value;

use super::{Client, number};

/// A message for the voyage of the NORDIC STAR. `bgm` is the document and the function, as in `("11", 9)`.
pub fn message(kind: &str, (document, function): (&str, u8), voyage: &str, segments: &str) -> String {
    let transport = if voyage.is_empty() { String::new() } else { format!("TDT+20+{voyage}+1+++++:::NORDIC STAR'") };
    let body = format!("UNH+1+{kind}:D:95B:UN'BGM+{document}+D1+{function}'{transport}{segments}");
    format!("{body}UNT+{}+1'\n", body.matches('\'').count() + 1)
}

/// A COPARN for voyage V1.
pub fn coparn(function: u8, booking: &str, boxes: &str) -> String {
    message("COPARN", ("11", function), "V1", &format!("RFF+BN:{booking}'{boxes}"))
}

/// `count` boxes of 12 t for NLRTM.
pub fn lot(count: u32, size_type: &str) -> String {
    format!("EQD+CN++{size_type}++2+5'EQN+{count}'MEA+AAE+EGW+KGM:12000'LOC+11+NLRTM'")
}

/// The full 20 ft export box with the `number` of this serial, and more segments about it.
pub fn named(serial: u32, segments: &str) -> String {
    format!("EQD+CN+{}+22G1++2+5'{segments}", number(serial))
}

/// The gate-in of one box of booking B1 for voyage V1.
pub fn codeco(serial: u32, segments: &str) -> String {
    message("CODECO", ("34", 9), "V1", &named(serial, &format!("RFF+BN:B1'DTM+7:202603020814:203'{segments}")))
}

pub fn vermas(serial: u32, kg: u32) -> String {
    message("VERMAS", ("749", 9), "", &named(serial, &format!("MEA+AAE+VGM+KGM:{kg}'")))
}

/// The message, written at this hour of 1 March.
pub fn at(hour: u8, message: &str) -> String {
    let (head, rest) = message.split_at(message.match_indices('\'').nth(1).unwrap().0 + 1);
    let body = format!("{head}DTM+137:20260301{hour:02}00:203'{}", &rest[..rest.rfind("UNT+").unwrap()]);
    format!("{body}UNT+{}+1'\n", body.matches('\'').count() + 1)
}

pub fn interchange(messages: &[String]) -> String {
    format!("UNB+UNOC:3+LINE+TERMINAL+260301:0800+7'\n{}UNZ+{}+7'\n", messages.concat(), messages.len())
}

/// The outcome of each message of an answer.
pub fn outcomes(answer: &Value) -> Vec<&str> {
    answer["messages"].as_array().unwrap().iter().map(|message| message["outcome"].as_str().unwrap()).collect()
}

impl Client {
    #[track_caller]
    pub fn edi(&self, messages: &[String]) -> Value {
        self.send("POST", "/edi", interchange(messages).as_bytes()).ok()
    }
}
