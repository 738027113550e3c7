//! The values that options and results take when they go by name.

/// The type of an option or of a result field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// True or false.
    Flag,
    /// A whole number.
    Integer,
    /// A floating-point number.
    Real,
    /// A word.
    Text,
    /// A list of floating-point numbers.
    Vector,
}

/// An option's setting or a result field's content.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Not set, or not known.
    Missing,
    /// See [`Kind::Flag`].
    Flag(bool),
    /// See [`Kind::Integer`].
    Integer(i64),
    /// See [`Kind::Real`]. May be infinite, never NaN.
    Real(f64),
    /// See [`Kind::Text`].
    Text(String),
    /// See [`Kind::Vector`].
    Vector(Vec<f64>),
}

macro_rules! convert {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

convert!(bool => Flag, i32 => Integer, i64 => Integer, f64 => Real, &str => Text, String => Text);
convert!(&[f64] => Vector, Vec<f64> => Vector);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}
