//! A rule's weights as a table, with a line for each.

/// Declares `Weights`, with a field for each line, and `TABLE`, with each line's name and its other cells as a `$row`.
macro_rules! weights {
    ($row:ty; $($(#[$doc:meta])* $name:ident: $($cell:expr),*;)*) => {
        /// In seconds.
        #[derive(Debug, Clone, Copy)]
        pub struct Weights { $($(#[$doc])* pub $name: f32,)* }

        pub const TABLE: &[(&str, $row)] = &[$((stringify!($name), ($($cell),*)),)*];
        pub const COUNT: usize = TABLE.len();

        impl Weights {
            fn from_table([$($name,)*]: [f32; COUNT]) -> Self {
                Self { $($name,)* }
            }
        }
    };
}

pub(super) use weights;
