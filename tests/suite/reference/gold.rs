//! The pseudo-random sequence of TS 38.211, 5.2.1, a bit at a time.

/// The first `length` bits, one a byte.
pub fn gold_sequence(c_init: u32, length: usize) -> Vec<u8> {
    let start = |seed: u32| (0..31).map(|bit| (seed >> bit & 1) as u8).collect::<Vec<_>>();
    let (mut x1, mut x2) = (start(1), start(c_init));
    for n in 0..1600 + length {
        x1.push(x1[n + 3] ^ x1[n]);
        x2.push(x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n]);
    }
    (1600..1600 + length).map(|n| x1[n] ^ x2[n]).collect()
}
