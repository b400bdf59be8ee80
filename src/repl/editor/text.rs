//! Bytes as the editor's text. A byte that is not valid or not safe to show has a private-use stand-in.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use crate::base::{Char, Charset};

const FIRST_STAND_IN: u32 = 0x10_ff00;

pub fn stand_in(byte: u8) -> char {
    char::from_u32(FIRST_STAND_IN + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn byte_of(character: char) -> Option<u8> {
    u32::from(character).checked_sub(FIRST_STAND_IN).and_then(|byte| byte.try_into().ok())
}

fn needs_stand_in(character: char) -> bool {
    character.is_control() && character != '\n' && character != '\t' || byte_of(character).is_some()
}

pub fn from_bytes(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(plain) = str::from_utf8(bytes).ok().filter(|text| !text.contains(needs_stand_in)) {
        return plain.into();
    }
    let mut text = String::new();
    for (character, bytes) in Charset::Utf8.chars(bytes) {
        match character {
            Char::Valid(valid) if !needs_stand_in(valid) => text.push(valid),
            _ => text.extend(bytes.iter().copied().map(stand_in)),
        }
    }
    text.into()
}

pub fn to_bytes(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match byte_of(character) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    bytes
}

/// What the screen shows: a picture of each control character, as wide as its stand-in.
pub fn pictured(text: &str) -> String {
    let is_unsafe = |character: char| character.is_control() && character != '\n' && character != '\t';
    let picture = |character| match byte_of(character).or_else(|| is_unsafe(character).then_some(character as u8)) {
        Some(control @ ..0x20) => char::from_u32(0x2400 + u32::from(control)).unwrap_or(character),
        Some(_) => char::REPLACEMENT_CHARACTER,
        None => character,
    };
    text.chars().map(picture).collect()
}

/// A list that reads down each column and then across.
pub fn in_columns(names: &[String], columns: usize) -> String {
    let width = names.iter().map(|name| name.width()).max().unwrap_or(0) + 2;
    let rows = names.len().div_ceil((columns / width).max(1));
    let padded = |name: &String| name.clone() + &" ".repeat(width - name.width());
    let row =
        |row: usize| names[row..].iter().step_by(rows).map(padded).collect::<String>().trim_end().to_owned() + "\n";
    (0..rows).map(row).collect()
}
