//! LLRs as text. Each stage streams into the next: [`characters`], [`tokens`], [`rows`], [`layout`].

mod characters;
mod commas;
mod layout;
mod lines;
mod rows;
mod tokens;

use std::io::BufRead;

use anyhow::Result;

use super::{Frames, Order};
use characters::Characters;
use layout::Layout;
use tokens::Tokens;

pub(super) fn read(
    source: &mut dyn BufRead,
    order: Option<Order>,
    frames: &mut Frames,
) -> Result<()> {
    let characters = Characters::new(source)?;
    let has_decimal_commas = commas::are_decimal(characters.ahead())?;
    if has_decimal_commas {
        frames.assumptions.push("a comma between digits was read as a decimal mark".into());
    }
    rows::read(Tokens::new(characters, has_decimal_commas), Layout::new(order, frames))
}
