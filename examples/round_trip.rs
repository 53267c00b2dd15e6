//! Sends a DCI, damages it, and decodes it: `cargo run --release --example round_trip`.

use nrpolar::{Backend, BitLayout, Channel, Code, Decoder, Error, Options, Rnti, Verdict};

const RNTI: u16 = 0x4601;

fn main() -> Result<(), Error> {
    // 40 bits at aggregation level 4.
    let code = Code::new(Channel::Dci, 40, 432)?;
    let sent = [0xC0, 0xFF, 0xEE, 0x12, 0x34];
    let mut coded = vec![0; code.coded_bits() / 8];
    code.encode(RNTI, BitLayout::Packed, &sent, &mut coded)?;

    // A positive LLR means bit 0. Any scale works.
    let mut llrs: Vec<f32> = (0..code.coded_bits())
        .map(|bit| if coded[bit / 8] & (0x80 >> (bit % 8)) == 0 { 1.0 } else { -1.0 })
        .collect();
    // The channel gets every seventh sign wrong.
    llrs.iter_mut().step_by(7).for_each(|llr| *llr *= -0.5);

    let mut decoder = Decoder::new(8, Backend::Auto)?;
    let mut options = Options::default();
    options.rnti = Rnti::One(RNTI);
    let mut received = [0; 5];
    let outcome = decoder.decode(&code, &options, &llrs, &mut received)?;

    println!("{:?}: {received:02x?}, mismatch {:.2}", outcome.verdict, outcome.mismatch);
    assert_eq!((outcome.verdict, received), (Verdict::Decoded, sent));
    Ok(())
}
