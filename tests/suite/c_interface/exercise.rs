//! Turns any bytes into calls of the C interface, and checks what the header promises of them.
//!
//! Numbers are usually legal, to reach the kernel, and now and then anything. Pointers always keep the
//! contract. Each frame goes to every backend, alone and in a batch, and all must answer alike.

use arbitrary::{Result, Unstructured};
use nrpolar::ffi::*;

use super::call::Call;
use super::combining;
use super::handles::{Code, Decoder};
use super::input::Input;

/// Panics if a promise is broken. Returns the statuses that it saw.
pub fn run(bytes: &[u8]) -> Vec<i32> {
    let statuses = exercise(&mut Unstructured::new(bytes)).expect("missing bytes count as zeros");
    assert!(!statuses.contains(&NRPOLAR_ERROR_INTERNAL));
    statuses
}

fn exercise(bytes: &mut Unstructured) -> Result<Vec<i32>> {
    match bytes.int_in_range(0..=2)? {
        0 => exercise_with::<i8>(bytes),
        1 => exercise_with::<i16>(bytes),
        _ => exercise_with::<f32>(bytes),
    }
}

fn exercise_with<T: Input>(bytes: &mut Unstructured) -> Result<Vec<i32>> {
    if bytes.arbitrary::<u8>()? >= 224 {
        return Ok(vec![combining::exercise::<T>(bytes)?]);
    }
    let code = match Code::new(bytes)? {
        Ok(code) => code,
        Err(status) => return Ok(vec![status]),
    };
    let call = Call::new(&code, bytes)?;
    let (frames, decoders) = (call.frames::<T>(bytes)?, Decoder::all(call.max_list_size));
    let mut statuses = compare(&call, &decoders, &frames);
    if let Some(llrs) = frames.first() {
        statuses.push(compare_lists(&call, &decoders, llrs, statuses[0]));
    }
    Ok(statuses)
}

fn compare<T: Input>(call: &Call, decoders: &[Decoder], frames: &[Vec<T>]) -> Vec<i32> {
    let expected = call.decode_batch(&decoders[0], frames);
    for decoder in &decoders[1..] {
        assert_eq!(call.decode_batch(decoder, frames), expected, "{:?}", call.options);
    }
    let (status, answers) = expected;
    for decoder in decoders {
        for (llrs, answer) in frames.iter().zip(&answers) {
            let verdict = if status == NRPOLAR_OK { answer.result.status } else { status };
            assert_eq!(call.decode(decoder, llrs), (verdict, answer.clone()), "{:?}", call.options);
        }
    }
    if status != NRPOLAR_OK {
        assert!(status < 0 && answers.iter().all(|answer| *answer == call.blank_answer()));
        return vec![status];
    }
    answers.iter().for_each(|answer| call.check(answer));
    answers.iter().map(|answer| answer.result.status).collect()
}

/// `plain` is the status of the same frame's decode.
fn compare_lists<T: Input>(call: &Call, decoders: &[Decoder], llrs: &[T], plain: i32) -> i32 {
    let expected = call.decode_list(&decoders[0], llrs);
    for decoder in &decoders[1..] {
        assert_eq!(call.decode_list(decoder, llrs), expected, "{:?}", call.options);
    }
    let (status, paths) = expected;
    match call.code.info.blocks {
        _ if plain < NRPOLAR_OK => assert!(status < NRPOLAR_OK),
        1 => assert!(status == NRPOLAR_OK && (plain != NRPOLAR_NO_SIGNAL || paths.is_empty())),
        _ => assert_eq!(status, NRPOLAR_ERROR_LIST_OF_TWO_BLOCKS),
    }
    for (rank, path) in paths.iter().enumerate() {
        call.check_payload(&path.payload);
        if path.result.status != NRPOLAR_CRC_FAILED {
            call.check_result(&path.result);
        }
        let sent_crc = |result: &nrpolar_result| result.crc ^ u32::from(result.rnti);
        for better in &paths[..rank] {
            assert!(better.result.mismatch <= path.result.mismatch, "{:?}", call.options);
            assert!(
                better.payload != path.payload
                    || sent_crc(&better.result) != sent_crc(&path.result)
            );
        }
    }
    status
}
