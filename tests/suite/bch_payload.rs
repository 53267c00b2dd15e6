//! The BCH payload, between its fields and the 32 bits that the CRC covers.

use nrpolar::{BchPayload, Error};
use rand::Rng;

use crate::reference::scrambled_bch_payload;
use crate::support::{bits, random, shared};

#[test]
fn a_payload_from_the_air_unpacks_to_its_frame_number() {
    let fields = BchPayload::unpack([0x30, 0xA3, 0x97, 0xB4], 500, 8).unwrap();
    assert_eq!((fields.frame_number, k_ssb(&fields)), (978, 31));
}

#[test]
fn captured_payloads_unpack_to_what_their_cells_sent() {
    let Some(rows) = shared::rows("captures/captures.txt") else { return };
    for (name, cell_id, frame_number, subcarrier_offset) in [
        ("srs_n78_bch", 500, 978, 31),
        ("srs_si6_bch", 500, 784, 6),
        ("srs_si6old_bch", 500, 556, 6),
        ("srs_si7_bch", 500, 86, 6),
        ("dal_pci1_bch", 1, 58, 20),
        ("dal_pci2_bch", 2, 756, 20),
        ("dal_pci3_bch", 3, 600, 20),
        ("dal_pci4_bch", 4, 640, 20),
        ("dal_pci4b_bch", 4, 34, 20),
        ("dal_pci57_bch", 57, 36, 20),
        ("dal_pci178_bch", 178, 90, 18),
    ] {
        let row = rows.iter().find(|row| row[0] == name).expect(name);
        let payload = bits::from_hex(&row[5]).try_into().unwrap();
        let fields = BchPayload::unpack(payload, cell_id, 8).unwrap();
        assert_eq!(
            (fields.frame_number, k_ssb(&fields)),
            (frame_number, subcarrier_offset),
            "{name}"
        );
        assert_eq!(fields.pack(cell_id, 8), Ok(payload), "{name}");
    }
}

/// Its low four bits are bits 8 to 11 of the message (TS 38.331).
fn k_ssb(fields: &BchPayload) -> u8 {
    u8::from(fields.k_ssb_msb) << 4 | fields.mib[1] >> 4
}

#[test]
fn packing_follows_the_standard_and_unpacking_undoes_it_at_every_l_max() {
    let random = &mut random();
    for (cell_id, max_blocks) in
        (0..=1007).flat_map(|cell| [4, 8, 10, 20, 64].map(|max| (cell, max)))
    {
        let sent = BchPayload {
            mib: random.random(),
            frame_number: random.random_range(0..1024),
            half_frame: random.random(),
            block_index: random.random_range(0..if max_blocks > 8 { max_blocks as u8 } else { 64 }),
            k_ssb_msb: random.random(),
            reserved_bits: random.random_range(0..if max_blocks == 10 { 2 } else { 4 }),
        };
        let payload = sent.pack(cell_id, max_blocks).unwrap();
        assert_eq!(bits::unpack(&payload, 32), scrambled_bch_payload(&sent, cell_id, max_blocks));

        let mut expected = match max_blocks {
            64 => BchPayload {
                block_index: sent.block_index & !7,
                k_ssb_msb: false,
                reserved_bits: 0,
                ..sent
            },
            20 => BchPayload { block_index: sent.block_index & !7, reserved_bits: 0, ..sent },
            10 => BchPayload { block_index: sent.block_index & !7, ..sent },
            _ => BchPayload { block_index: 0, ..sent },
        };
        expected.mib[0] = sent.mib[0] & 0x81 | ((sent.frame_number >> 4) as u8) << 1;
        assert_eq!(BchPayload::unpack(payload, cell_id, max_blocks), Ok(expected));
    }
}

#[test]
fn a_number_out_of_range_is_refused() {
    let fields = BchPayload::default();
    for (cell_id, max_blocks, error) in
        [(1008, 8, Error::CellId), (0, 0, Error::MaxBlocks), (0, 16, Error::MaxBlocks)]
    {
        assert_eq!(fields.pack(cell_id, max_blocks), Err(error));
        assert_eq!(BchPayload::unpack([0; 4], cell_id, max_blocks), Err(error));
    }
    assert_eq!(BchPayload { frame_number: 1024, ..fields }.pack(0, 4), Err(Error::BchField));
    assert_eq!(BchPayload { reserved_bits: 4, ..fields }.pack(0, 8), Err(Error::BchField));
    assert_eq!(BchPayload { reserved_bits: 2, ..fields }.pack(0, 10), Err(Error::BchField));
    for max_blocks in [10, 20, 64] {
        let beyond = BchPayload { block_index: max_blocks, ..fields };
        assert_eq!(beyond.pack(0, max_blocks.into()), Err(Error::BchField));
    }
}

#[test]
fn whatever_unpacks_has_a_block_index_below_l_max_and_packs_again() {
    let random = &mut random();
    for max_blocks in [4, 8, 10, 20, 64] {
        let mut refused = 0;
        for payload in (0..400).map(|_| random.random()) {
            match BchPayload::unpack(payload, 500, max_blocks) {
                Ok(fields) => assert_eq!(fields.pack(500, max_blocks), Ok(payload)),
                Err(error) => {
                    assert_eq!(error, Error::BchField);
                    refused += 1;
                }
            }
        }
        assert_eq!(refused > 0, max_blocks == 20);
    }
}
