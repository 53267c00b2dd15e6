//! Turns any bytes into bursts of the BCH, and combines them on every backend.

use arbitrary::{Result, Unstructured};
use nrpolar::ffi::*;

use super::call::{Call, UNWRITTEN};
use super::handles::{Code, Decoder, usually};
use super::input::Input;

const STALE: nrpolar_bch_payload = nrpolar_bch_payload {
    frame_number: 9999,
    mib: [9; 3],
    half_frame: 9,
    block_index: 99,
    k_ssb_msb: 9,
    reserved_bits: 9,
};

struct Reception<T> {
    cell_id: u32,
    max_blocks: u32,
    bursts: Vec<Vec<T>>,
    frame_offsets: Vec<u16>,
}

/// Panics if a promise is broken. Returns the call's status.
pub fn exercise<T: Input>(bytes: &mut Unstructured) -> Result<i32> {
    let code = Code::bch();
    let mut call = Call::new(&code, bytes)?;
    if usually(true, bytes)? {
        (call.options.rnti_count, call.options.flags) =
            (0, call.options.flags & !NRPOLAR_FLAG_RECOVER_RNTI);
    }
    let reception = Reception::<T>::new(&call, bytes)?;
    let decoders = Decoder::all(call.max_list_size);
    let expected @ (status, fields, result) = reception.combine(&call, &decoders[0]);
    for decoder in &decoders[1..] {
        assert_eq!(reception.combine(&call, decoder), expected, "{:?}", call.options);
    }
    if status < NRPOLAR_OK {
        assert_eq!((fields, result), (STALE, UNWRITTEN));
        return Ok(status);
    }
    assert_eq!(result.status, status);
    call.check_result(&result);
    assert!(
        fields.frame_number < 1024
            && (status <= NRPOLAR_UNCHECKED || fields == nrpolar_bch_payload::default())
    );

    if let [only] = &reception.bursts[..] {
        let (answer, mut unpacked) =
            (call.decode(&decoders[0], only).1, nrpolar_bch_payload::default());
        if status <= NRPOLAR_UNCHECKED {
            let Reception { cell_id, max_blocks, .. } = reception;
            let (flags, payload) = (call.options.flags, &answer.payload);
            // SAFETY: the payload comes with its length.
            unsafe {
                nrpolar_bch_unpack(
                    cell_id,
                    max_blocks,
                    flags,
                    payload.as_ptr(),
                    payload.len(),
                    &mut unpacked,
                )
            };
        }
        // Combining has no payload buffer, whose length the decode may refuse.
        assert!(answer.result == UNWRITTEN || (answer.result, unpacked) == (result, fields));
    }
    Ok(status)
}

impl<T: Input> Reception<T> {
    fn new(call: &Call, bytes: &mut Unstructured) -> Result<Self> {
        let cell_id = usually(bytes.int_in_range(0..=1007)?, bytes)?;
        let max_blocks = usually(*bytes.choose(&[4, 8, 10, 20, 64])?, bytes)?;
        let (mib, first): (_, u16) = bytes.arbitrary()?;
        let (mut bursts, mut frame_offsets) = (Vec::new(), Vec::new());
        for index in 0..usually(*bytes.choose(&[1, 2, 2, 3, 4, 4, 8, 16_u8])?, bytes)? % 18 {
            let spacing = if index > 0 && bytes.ratio(1, 8)? {
                bytes.arbitrary()?
            } else {
                2 * u16::from(index)
            };
            let offset = usually(spacing, bytes)?;
            let fields = nrpolar_bch_payload {
                frame_number: first.wrapping_add(offset) % 1024,
                mib,
                ..nrpolar_bch_payload::default()
            };
            let mut payload = [0; 4];
            // SAFETY: the payload comes with its length. For a wrong cell it stays zeros.
            unsafe { nrpolar_bch_pack(cell_id, max_blocks, 0, &fields, payload.as_mut_ptr(), 4) };
            bursts.push(call.frame(&call.code.encode(0, 0, &payload), bytes)?);
            frame_offsets.push(offset);
        }
        Ok(Self { cell_id, max_blocks, bursts, frame_offsets })
    }

    fn combine(
        &self,
        call: &Call,
        decoder: &Decoder,
    ) -> (i32, nrpolar_bch_payload, nrpolar_result) {
        let (mut fields, mut result) = (STALE, UNWRITTEN);
        let llrs: Vec<_> = self.bursts.iter().map(Vec::as_ptr).collect();
        // SAFETY: the decoder lives, and each array has an entry, of the length given, for each burst.
        let status = unsafe {
            T::COMBINE(
                decoder.0,
                &call.options,
                self.cell_id,
                self.max_blocks,
                llrs.len(),
                llrs.as_ptr(),
                call.llr_len,
                self.frame_offsets.as_ptr(),
                &mut fields,
                &mut result,
            )
        };
        (status, fields, result)
    }
}
