//! Values that requests share, checked as they are read.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::openapi::RefOr;
use utoipa::openapi::schema::{KnownFormat, ObjectBuilder, Schema, SchemaFormat, Type};
use utoipa::{PartialSchema, ToSchema};

use crate::terminal::{Failure, Result, limits};
use crate::yard::{Invalid, NAME_CHARS, Time, checked_name, checked_time, quoted, to_the_microsecond};

/// An id or a name, without the spaces around it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Text(String);

impl TryFrom<String> for Text {
    type Error = Invalid;

    fn try_from(text: String) -> std::result::Result<Self, Invalid> {
        checked_name(&text).map(|name| Self(name.to_owned()))
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl From<Text> for String {
    fn from(text: Text) -> String {
        text.0
    }
}

impl PartialSchema for Text {
    fn schema() -> RefOr<Schema> {
        let text = ObjectBuilder::new().schema_type(Type::String).max_length(Some(NAME_CHARS));
        text.description(Some("An id or a name, with no control characters.")).into()
    }
}

impl ToSchema for Text {}

/// Reads an optional parameter. Clients send an empty one for what they do not know.
pub fn blank_is_none<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<Option<Text>, D::Error> {
    let text = Option::<String>::deserialize(from)?.filter(|text| !text.trim().is_empty());
    text.map(Text::try_from).transpose().map_err(serde::de::Error::custom)
}

/// An instant that Postgres stores exactly.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Stamp(Time);

impl Stamp {
    pub fn now() -> Self {
        Self(to_the_microsecond(Utc::now()))
    }

    pub fn time(self) -> Time {
        self.0
    }
}

impl TryFrom<Time> for Stamp {
    type Error = Invalid;

    fn try_from(time: Time) -> std::result::Result<Self, Invalid> {
        checked_time(time).map(Self)
    }
}

impl TryFrom<String> for Stamp {
    type Error = Invalid;

    fn try_from(text: String) -> std::result::Result<Self, Invalid> {
        let remedy = "write RFC 3339 with a zone, as in 2026-03-02T08:14:00Z";
        let time = DateTime::parse_from_rfc3339(text.trim());
        time.map_err(|_| Invalid(format!("{} is not a time; {remedy}", quoted(&text))))?.to_utc().try_into()
    }
}

impl PartialSchema for Stamp {
    fn schema() -> RefOr<Schema> {
        let format = SchemaFormat::KnownFormat(KnownFormat::DateTime);
        let time = ObjectBuilder::new().schema_type(Type::String).format(Some(format));
        time.description(Some("RFC 3339, from 1970 to 2199.")).examples(["2026-03-02T08:14:00Z"]).into()
    }
}

impl ToSchema for Stamp {}

/// Refuses a booked window that ends before it begins.
pub fn check_window(from: Option<Time>, until: Option<Time>) -> Result<()> {
    if from.zip(until).is_some_and(|(from, until)| until < from) {
        return Err(Failure::invalid("expected_until", "the window ends before it begins; swap or correct its times"));
    }
    Ok(())
}

/// Declares a request with the fields of `Stated` as well. `serde(flatten)` would lose the path of a bad field.
macro_rules! stating_cargo {
    ($(#[$($meta:tt)*])* pub struct $name:ident { $($fields:tt)* }) => {
        $(#[$($meta)*])*
        pub struct $name {
            $($fields)*
            #[schema(value_type = Option<u16>, example = 20)]
            /// 20, 40 or 45.
            pub length_ft: Option<crate::yard::Length>,
            /// An ISO 6346 size-type or a trade name, which may stand for `length_ft`.
            #[schema(value_type = Option<String>, example = "22G1")]
            pub size_type: Option<crate::yard::SizeType>,
            /// It needs a plug.
            pub reefer: Option<bool>,
            /// The class of its dangerous goods, such as `3` or `5.1`.
            #[schema(value_type = Option<String>)]
            pub imo_class: Option<crate::yard::ImoClass>,
            /// The further classes of its goods.
            #[schema(value_type = Option<Vec<String>>)]
            pub other_imo_classes: Option<crate::yard::ImoClasses>,
            /// Nothing may stand on it.
            pub out_of_gauge: Option<bool>,
            /// It holds no cargo.
            pub empty: Option<bool>,
        }

        impl $name {
            pub fn stated(&self) -> crate::terminal::Stated {
                let &Self { length_ft, size_type, reefer, imo_class, other_imo_classes, out_of_gauge, empty, .. } = self;
                crate::terminal::Stated { length_ft, size_type, reefer, imo_class, other_imo_classes, out_of_gauge, empty }
            }
        }
    };
}
pub(super) use stating_cargo;

/// The same, with the fields of a box's papers too.
macro_rules! stating_papers {
    ($(#[$($meta:tt)*])* pub struct $name:ident { $($fields:tt)* }) => {
        crate::service::input::stating_cargo! {
            $(#[$($meta)*])*
            pub struct $name {
                $($fields)*
                /// Of an import: who receives it.
                pub customer: Option<Text>,
                /// Its bill of lading.
                pub bill: Option<Text>,
                /// The bill's trucks take whichever of its boxes is easiest.
                pub any_of_bill: Option<bool>,
                /// All that keeps it from a ship or a truck, such as `customs`.
                pub holds: Option<Vec<Text>>,
                /// Of an empty: its shipping line. A line's empties of one type are a pool, which leaves as one bill would.
                pub line: Option<Text>,
            }
        }

        impl $name {
            fn particulars(&self) -> crate::terminal::Result<crate::terminal::Particulars> {
                let [customer, bill, line] = [&self.customer, &self.bill, &self.line].map(|text| text.clone().map(String::from));
                let holds = crate::service::input::holds(self.holds.as_deref())?;
                let body = self.size_type.and_then(|size| size.body);
                Ok(crate::terminal::Particulars { customer, bill, any_of_bill: self.any_of_bill, holds, line, body, ..Default::default() })
            }
        }
    };
}
pub(super) use stating_papers;

pub fn holds(stated: Option<&[Text]>) -> Result<Option<Vec<String>>> {
    limits::within("holds", stated.map_or(0, <[_]>::len), 0, limits::HOLDS_PER_BOX, "holds")?;
    Ok(stated.map(|holds| holds.iter().cloned().map(String::from).collect()))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::yard::testing::seeded;

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn a_time_means_the_same_in_every_zone(seconds in 86_400i64..7_000_000_000, quarters in -56i32..=56) {
            let time = DateTime::from_timestamp(seconds, 0).unwrap();
            let local = time.with_timezone(&chrono::FixedOffset::east_opt(quarters * 900).unwrap());
            prop_assert_eq!(Stamp::try_from(local.to_rfc3339()).unwrap().time(), time);
        }

        #[test]
        fn any_time_that_is_accepted_reads_back_equal(text in "[12][019][0-9]{2}-[01][0-9]-[0-3][0-9]T[012][0-9]:[0-6]9:[56]0(\\.[0-9]{1,12})?(Z|\\+01:00|)") {
            if let Ok(stamp) = Stamp::try_from(text) {
                prop_assert_eq!(Stamp::try_from(stamp.time().to_rfc3339()), Ok(stamp));
                prop_assert_eq!(stamp.time().timestamp_subsec_nanos() % 1000, 0);
            }
        }
    }

    #[test]
    fn a_time_without_a_zone_or_out_of_range_is_refused() {
        for text in ["2026-03-02T08:14:00", "0000-01-01T00:00:00Z", "9999-12-31T23:59:59Z", "yesterday"] {
            assert!(Stamp::try_from(text.to_owned()).is_err(), "{text}");
        }
    }
}
