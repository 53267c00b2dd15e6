//! BCH payload generation and scrambling (TS 38.212, 7.1.1 and 7.1.2), one bit a byte.

use nrpolar::BchPayload;

use super::gold_sequence;
use super::tables::BCH_PAYLOAD_INTERLEAVER;
use crate::support::bits;

pub fn scrambled_bch_payload(fields: &BchPayload, cell_id: u16, max_blocks: u32) -> Vec<u8> {
    let g = BCH_PAYLOAD_INTERLEAVER.map(usize::from);
    let mib = bits::unpack(&fields.mib, 24);
    let mut a = vec![0; 32];
    for j in 0..10 {
        a[g[j]] = (fields.frame_number >> (9 - j) & 1) as u8;
    }
    a[g[10]] = fields.half_frame.into();
    [a[g[11]], a[g[12]], a[g[13]]] = match max_blocks {
        64 => [5, 4, 3].map(|bit| fields.block_index >> bit & 1),
        20 => [fields.k_ssb_msb.into(), fields.block_index >> 4 & 1, fields.block_index >> 3 & 1],
        10 => [fields.k_ssb_msb.into(), fields.reserved_bits, fields.block_index >> 3 & 1],
        _ => [fields.k_ssb_msb.into(), fields.reserved_bits >> 1, fields.reserved_bits & 1],
    };
    for (&at, &bit) in g[14..].iter().zip(mib[..1].iter().chain(&mib[7..])) {
        a[at] = bit;
    }

    let mut clear = vec![g[7], g[8], g[10]];
    let (index_bits, m) = match max_blocks {
        64 => (&g[11..14], 26),
        20 => (&g[12..14], 27),
        10 => (&g[13..14], 28),
        _ => (&g[..0], 29),
    };
    clear.extend(index_bits);
    let v = usize::from(fields.frame_number >> 1 & 3);
    let c = gold_sequence(cell_id.into(), (v + 1) * m);
    for (j, i) in (0..32).filter(|i| !clear.contains(i)).enumerate() {
        a[i] ^= c[j + v * m];
    }
    a
}
