//! However a file was saved, it means the same in all three formats.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use crate::support::{SAMPLES, plant, read};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_way_of_saving_gives_the_same_problem() {
    for (extension, text) in SAMPLES {
        let marked = format!("\u{feff}{text}");
        let (head, tail) = text.as_bytes().split_at(2);
        let variants: [(&str, Vec<u8>); 17] = [
            ("clean", text.into()),
            ("byte-order mark", marked.clone().into()),
            ("UTF-16 LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
            ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 unmarked", utf16(text, u16::to_le_bytes)),
            ("Latin-1 comment", [head, b"caf\xe9 \x85 ", tail].concat()),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("CR", text.replace('\n', "\r").into()),
            ("tabs", text.replace(' ', "\t").into()),
            ("no-break spaces", text.replace(' ', "\u{a0}").into()),
            ("blank lines", format!("\n{}", text.replace('\n', " \n\n\t\n")).into()),
            ("no final newline", text.trim_end().into()),
            ("Ctrl-Z", format!("{text}\x1a").into()),
            ("Fortran exponents", text.replace("e+", "D+").replace("e-", "d-").into()),
            ("gzip under a plain name", gzip(text.as_bytes())),
            ("gzip in two members", [gzip(head), gzip(tail)].concat()),
            ("gzipped UTF-16", gzip(&utf16(&marked, u16::to_le_bytes))),
        ];
        for (variant, bytes) in variants {
            assert_eq!(read(extension, bytes).expect(variant), plant(), "{extension}: {variant}");
        }
    }
}

#[test]
fn letter_case_matters_only_in_names() {
    for (extension, text) in SAMPLES {
        assert_eq!(read(extension, text.to_lowercase()).unwrap(), plant());
        let upper = format!("{}.GZ", extension.to_uppercase());
        let shouted = read(&upper, gzip(text.to_uppercase().as_bytes())).unwrap();
        assert_eq!(shouted.variable_name(0), "MAKE");
        assert_eq!(shouted.objective(), plant().objective());
        assert_eq!(shouted.constraints(), plant().constraints());
    }
}

#[test]
fn latin1_names_are_decoded() {
    let problem = read("lp", b"min\n caf\xe9\nend").unwrap();
    assert_eq!(problem.variable_name(0), "café");
}

#[test]
fn a_file_cut_at_any_line_is_refused() {
    for (extension, text) in SAMPLES {
        for (cut, _) in text.trim_end().match_indices('\n') {
            let message = read(extension, &text[..cut]).unwrap_err().to_string();
            assert!(message.contains("truncated"), "{extension} at {cut}: {message}");
        }
    }
}

#[test]
fn damaged_containers_are_named() {
    let (extension, text) = SAMPLES[0];
    let (packed, wide) = (gzip(text.as_bytes()), utf16(text, u16::to_le_bytes));
    for (bytes, cause) in [
        (&packed[..packed.len() - 3], "gzip"),
        (&wide[..wide.len() - 1], "UTF-16"),
        (b"PK\x03\x04\x14\0\0\0", "not text"),
    ] {
        let message = read(extension, bytes).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(read("txt", text).unwrap_err().to_string().contains("unknown extension"));
}

#[test]
fn a_file_over_the_size_limit_is_refused_unread() {
    let file = tempfile::Builder::new().suffix(".lp").tempfile().unwrap();
    file.as_file().set_len(candual::limits::MAX_FILE_BYTES + 1).unwrap();
    assert!(matches!(candual::read_problem(file.path()), Err(candual::Error::Limit(_))));
}
