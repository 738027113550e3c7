//! The words of the LP format.

#[derive(Clone, Copy)]
pub(super) enum Section {
    Constraints,
    Bounds,
    Generals,
    /// As Generals, but other readers differ.
    Integers,
    Binaries,
    SemiContinuous,
    Sets,
    /// With the feature's name.
    Unsupported(&'static str),
    End,
}

/// A heading stands above those that are a prefix of it.
const HEADINGS: &[(&[&str], Section)] = &[
    (&["subject to", "such that", "subjectto", "s.t.", "st.", "st"], Section::Constraints),
    (&["lazy constraints", "user cuts"], Section::Constraints),
    (&["bounds", "bound"], Section::Bounds),
    (
        &["general constraints", "general constraint", "gencons", "g.c."],
        Section::Unsupported("general constraints"),
    ),
    (&["generals", "general", "gen"], Section::Generals),
    (&["integers", "integer"], Section::Integers),
    (&["binaries", "binary", "bin"], Section::Binaries),
    (&["semi-continuous", "semicontinuous", "semis", "semi"], Section::SemiContinuous),
    (&["sos", "sos1", "sos2"], Section::Sets),
    (&["pwl", "pwlobj"], Section::Unsupported("piecewise-linear functions")),
    (&["end"], Section::End),
];

/// The section whose heading starts `text`, and the heading's length in bytes.
pub(super) fn heading(text: &str) -> Option<(Section, usize)> {
    let spellings = HEADINGS.iter().flat_map(|(words, s)| words.iter().map(move |w| (w, *s)));
    let initial = text.bytes().next()?.to_ascii_lowercase();
    spellings.filter(|(words, _)| words.as_bytes()[0] == initial).find_map(|(words, section)| {
        let rest = after(text, words)?;
        // After one word, a colon makes a label. Two words cannot be one.
        let rest = rest.strip_prefix(':').filter(|_| words.contains([' ', '.'])).unwrap_or(rest);
        let whole_word = rest.chars().next().is_none_or(|c| c.is_ascii_whitespace() || c == '\\');
        let next = rest.trim_start_matches([' ', '\t']);
        let declared_free =
            after(next, "free").is_some_and(|rest| rest.starts_with([' ', '\t', '\n']));
        let used_as_name = declared_free || next.starts_with([':', '<', '>', '=', '*', '^']);
        (whole_word && !used_as_name).then_some((section, text.len() - rest.len()))
    })
}

/// What follows `words` at the start of `text`, in any letter case and with any spacing.
fn after<'a>(mut text: &'a str, words: &str) -> Option<&'a str> {
    for word in words.split(' ') {
        let (head, rest) = text.trim_start_matches([' ', '\t']).split_at_checked(word.len())?;
        text = head.eq_ignore_ascii_case(word).then_some(rest)?;
    }
    Some(text)
}

pub(super) fn is_infinity(word: &str) -> bool {
    word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity")
}
