//! Telling comments, headings and data apart, and cutting a data line into fields.

use std::ops::Range;

use super::Section;
use super::matrix::Convention;
use crate::Result;
use crate::formats::fault::malformed;

/// The zero-based columns of the six fields in fixed form. The last runs to the end of the line.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..usize::MAX];
/// No entry has more fields. One more is kept, so that a longer line is seen to be too long.
const MOST_FIELDS: usize = 6;

/// Each heading, its section, and whether more may follow on its line.
const HEADINGS: &[(&str, Section, bool)] = &[
    ("NAME", Section::Name, true),
    ("OBJSENSE", Section::Sense, true),
    ("OBJSENS", Section::Sense, true),
    ("OBJNAME", Section::ObjectiveName, true),
    ("ROWS", Section::Rows, false),
    ("LAZYCONS", Section::Rows, false),
    ("USERCUTS", Section::Rows, false),
    ("COLUMNS", Section::Columns, false),
    ("RHS", Section::Rhs, false),
    ("RANGES", Section::Ranges, false),
    ("BOUNDS", Section::Bounds, false),
    ("QUADOBJ", Section::Matrix(Convention::Triangle), true),
    ("QSECTION", Section::Matrix(Convention::Triangle), true),
    ("QMATRIX", Section::Matrix(Convention::Halved), true),
    ("QCMATRIX", Section::Matrix(Convention::Whole), true),
    ("SOS", Section::Sets, false),
    ("SETS", Section::Sets, false),
    ("INDICATORS", Section::Indicators, false),
    ("CSECTION", Section::Unsupported("cone sections; write the cone as a QCMATRIX"), true),
    ("GENCONS", Section::Unsupported("general constraints"), false),
    ("PWLOBJ", Section::Unsupported("piecewise-linear functions"), false),
    ("ENDATA", Section::End, false),
];

#[derive(Clone, Copy)]
pub(super) enum Form {
    /// Blanks separate the fields.
    Free,
    /// The fields stand in set columns, so a name may hold blanks.
    Fixed,
}

impl Form {
    /// Fills `fields` with those that are not blank. `text` has at least one.
    pub fn split<'a>(self, text: &'a str, line: usize, fields: &mut Vec<&'a str>) -> Result<()> {
        fields.clear();
        if let Self::Free = self {
            fields.extend(text.split_ascii_whitespace().take(MOST_FIELDS + 1));
            return Ok(());
        }
        let offset = |column| text.char_indices().nth(column).map_or(text.len(), |c| c.0);
        let mut previous_end = 0;
        for columns in FIXED_FIELDS {
            let (start, end) = (offset(columns.start), offset(columns.end));
            if !text[previous_end..start].trim_ascii().is_empty() {
                return Err(malformed(line, "a field is outside its columns of fixed-form MPS"));
            }
            fields.extend(Some(text[start..end].trim_ascii()).filter(|field| !field.is_empty()));
            previous_end = end;
        }
        Ok(())
    }
}

/// A blank line counts as a comment.
pub(super) fn is_comment(text: &str) -> bool {
    let data = text.trim_ascii_start();
    // An indented star with more attached to it may be a name.
    text.starts_with('*') || data.split_ascii_whitespace().next().is_none_or(|word| word == "*")
}

/// The section that this line opens, and the rest of the line.
pub(super) fn heading(text: &str) -> Option<(Section, &str)> {
    let data = text.trim_ascii();
    let (word, rest) = data.split_once([' ', '\t']).unwrap_or((data, ""));
    let indented = !text.starts_with(word);
    // Data has at least two fields, and its first may be a name such as RHS.
    if indented && !rest.is_empty() {
        return None;
    }
    let &(_, section, more) = HEADINGS.iter().find(|known| known.0.eq_ignore_ascii_case(word))?;
    (more || rest.is_empty()).then_some((section, rest.trim_ascii()))
}
