//! Bytes to text: the one place where a file's encoding is worked out.

use thiserror::Error;

#[derive(Debug, Error, PartialEq, Eq)]
pub enum DecodeError {
    #[error("byte 0x{byte:02X} is not UTF-8; the file may be in an older code page such as Windows-1252")]
    NotUtf8 { byte: u8, line: usize, column: usize },
    #[error("the file starts as UTF-16 but is cut short or damaged")]
    BrokenUtf16,
    #[error("the file is UTF-32, which is not read")]
    Utf32,
    #[error("the file holds zero bytes, so it is binary data and not text")]
    Binary,
    #[error("it has more bits than the input limit has characters")]
    TooManyBits,
}

enum Encoding {
    Utf8,
    /// With the order of a unit's bytes.
    Utf16(fn([u8; 2]) -> u16),
}

/// Reads UTF-8 and UTF-16, each with or without a byte-order mark.
pub fn decode(mut bytes: Vec<u8>) -> Result<String, DecodeError> {
    let (encoding, mark) = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(DecodeError::Utf32),
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16(u16::from_be_bytes), 2),
        _ => (guess(&bytes), 0),
    };
    let text = match encoding {
        Encoding::Utf8 => {
            bytes.drain(..mark);
            String::from_utf8(bytes).map_err(|error| not_utf8(error.as_bytes(), error.utf8_error().valid_up_to()))?
        }
        Encoding::Utf16(unit) => {
            let (pairs, odd_byte) = bytes[mark..].as_chunks();
            let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
            let broken = if mark == 0 { DecodeError::Binary } else { DecodeError::BrokenUtf16 };
            text.ok().filter(|_| odd_byte.is_empty()).ok_or(broken)?
        }
    };
    if text.contains('\0') { Err(DecodeError::Binary) } else { Ok(text) }
}

/// Unmarked UTF-16 shows in its spaces and line feeds, most of which have a zero byte on one side.
/// A text with none of those is judged by all its characters. One stray zero byte proves nothing.
fn guess(bytes: &[u8]) -> Encoding {
    let start = &bytes[..bytes.len().min(4096)];
    let has_blanks = start.iter().any(|byte| b" \n".contains(byte));
    let is_telling = |byte: &u8| if has_blanks { b" \n".contains(byte) } else { *byte != 0 };
    let telling = start.iter().filter(|byte| is_telling(byte)).count();
    let has_zeros_at = |side: usize| {
        2 * start.chunks_exact(2).filter(|unit| unit[side] == 0 && is_telling(&unit[1 - side])).count() > telling
    };
    match (has_zeros_at(0), has_zeros_at(1)) {
        (_, true) => Encoding::Utf16(u16::from_le_bytes),
        (true, _) => Encoding::Utf16(u16::from_be_bytes),
        _ => Encoding::Utf8,
    }
}

fn not_utf8(bytes: &[u8], at: usize) -> DecodeError {
    if bytes.contains(&0) {
        return DecodeError::Binary;
    }
    let before = String::from_utf8_lossy(&bytes[..at]);
    DecodeError::NotUtf8 {
        byte: bytes[at],
        line: 1 + before.matches('\n').count(),
        column: 1 + before.chars().rev().take_while(|&character| character != '\n').count(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "é = λx.x\r\n";

    #[test]
    fn reads_utf16_of_either_order_with_or_without_a_mark() {
        for mark in ["", "\u{FEFF}"] {
            let units: Vec<u16> = format!("{mark}{TEXT}").encode_utf16().collect();
            assert_eq!(decode(units.iter().flat_map(|unit| unit.to_le_bytes()).collect()).unwrap(), TEXT);
            assert_eq!(decode(units.iter().flat_map(|unit| unit.to_be_bytes()).collect()).unwrap(), TEXT);
        }
    }

    #[test]
    fn names_the_cause_of_other_bytes() {
        let latin = DecodeError::NotUtf8 { byte: 0xE9, line: 2, column: 4 };
        assert_eq!(decode(b"u\ncaf\xE9".to_vec()), Err(latin));
        assert_eq!(decode(vec![0xFF, 0xFE, b'u']), Err(DecodeError::BrokenUtf16));
        assert_eq!(decode(vec![0xFF, 0xFE, 0, 0, b'u', 0, 0, 0]), Err(DecodeError::Utf32));
        for stray_zero in ["u u\0", "u u \0\n", "k\0 u u\n"] {
            assert_eq!(decode(stray_zero.into()), Err(DecodeError::Binary));
        }
        assert_eq!(decode(b"\x7FELF\x02\0\0\0\0\0".to_vec()), Err(DecodeError::Binary));
    }
}
