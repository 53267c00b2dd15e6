//! The polar chain of TS 38.212, one bit a byte, clause by clause.

use nrpolar::{Channel, RateMatching, Role};

use super::tables::{INPUT_INTERLEAVER, RELIABILITY, SUB_BLOCK_INTERLEAVER};

/// The exponents of the generators (5.1).
const CRC24C: &[usize] = &[24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0];
const CRC11: &[usize] = &[11, 10, 9, 5, 0];
const CRC6: &[usize] = &[6, 5, 0];
const NO_CRC: &[usize] = &[0];

pub struct Chain {
    /// `None` for a mother code.
    channel: Option<Channel>,
    generator: &'static [usize],
    pub payload_bits: usize,
    coded_bits: usize,
    pub blocks: usize,
    pub length: usize,
    pub rate_matching: RateMatching,
    /// The position of each of a block's K bits: the message, then its CRC.
    pub positions: Vec<usize>,
    pub parity_checks: Vec<usize>,
    /// The codeword position of each of a block's E coded bits.
    pub sent: Vec<usize>,
}

impl Chain {
    /// The configuration must be legal.
    pub fn new(channel: Channel, a: usize, g: usize) -> Self {
        let is_uci = channel == Channel::Uci;
        let blocks = if is_uci && (a >= 1013 || a >= 360 && g >= 1088) { 2 } else { 1 };
        let (generator, n_pc) = match a {
            _ if !is_uci => (CRC24C, 0),
            ..20 => (CRC6, 3),
            _ => (CRC11, 0),
        };
        let (k, e) = (a.max(12).div_ceil(blocks) + generator[0], g / blocks);
        let n = mother_length(k, e, if is_uci { 10 } else { 9 });

        // 5.4.1.1 and 5.4.1.2.
        let j: Vec<usize> = (0..n)
            .map(|i| usize::from(SUB_BLOCK_INTERLEAVER[32 * i / n]) * (n / 32) + i % (n / 32))
            .collect();
        let mut is_usable = vec![true; n];
        let (rate_matching, mut sent) = if e >= n {
            (RateMatching::Repetition, (0..e).map(|i| j[i % n]).collect())
        } else if k as f64 / e as f64 <= 7.0 / 16.0 {
            let (e_real, n_real) = (e as f64, n as f64);
            let spoilt = match e_real >= 3.0 * n_real / 4.0 {
                true => 3.0 * n_real / 4.0 - e_real / 2.0,
                false => 9.0 * n_real / 16.0 - e_real / 4.0,
            };
            is_usable[..spoilt.ceil() as usize].fill(false);
            j[..n - e].iter().for_each(|&position| is_usable[position] = false);
            (RateMatching::Puncturing, j[n - e..].to_vec())
        } else {
            j[e..].iter().for_each(|&position| is_usable[position] = false);
            (RateMatching::Shortening, j[..e].to_vec())
        };
        if is_uci || channel == Channel::Sci2 {
            sent = interleave_coded_bits(&sent);
        }

        // 5.3.1.2 and 6.3.1.3.1.
        let mut data = most_reliable(&is_usable, k + n_pc);
        let mut parity_checks = data[..n_pc].to_vec();
        if n_pc > 0 && e - k + 3 > 192 {
            let lightest = data[n_pc..].iter().rev().min_by_key(|position| position.count_ones());
            parity_checks[2] = *lightest.unwrap();
        }
        data.retain(|position| !parity_checks.contains(position));

        Self {
            channel: Some(channel),
            generator,
            payload_bits: a,
            coded_bits: g,
            blocks,
            length: n,
            rate_matching,
            positions: place(data, !is_uci),
            parity_checks,
            sent,
        }
    }

    pub fn mother(n: usize, a: usize, crc_bits: usize) -> Self {
        let positions = place(most_reliable(&vec![true; n], a + crc_bits), crc_bits == 24);
        Self::on_positions(n, positions, crc_bits)
    }

    pub fn custom(is_information: &[bool], crc_bits: usize) -> Self {
        let n = is_information.len();
        Self::on_positions(n, (0..n).filter(|&i| is_information[i]).collect(), crc_bits)
    }

    fn on_positions(n: usize, positions: Vec<usize>, crc_bits: usize) -> Self {
        let generator =
            [CRC24C, CRC11, CRC6, NO_CRC].into_iter().find(|terms| terms[0] == crc_bits);
        Self {
            channel: None,
            generator: generator.unwrap(),
            payload_bits: positions.len() - crc_bits,
            coded_bits: n,
            blocks: 1,
            length: n,
            rate_matching: RateMatching::Repetition,
            positions,
            parity_checks: Vec::new(),
            sent: (0..n).collect(),
        }
    }

    pub fn crc_bits(&self) -> usize {
        self.generator[0]
    }

    /// The bits that one block's CRC covers.
    pub fn message_bits(&self) -> usize {
        self.positions.len() - self.crc_bits()
    }

    pub fn roles(&self) -> Vec<Role> {
        let mut roles = vec![Role::Frozen; self.length];
        for (bit, &position) in self.positions.iter().enumerate() {
            roles[position] = match bit {
                _ if bit >= self.message_bits() => Role::Crc,
                _ if bit >= self.payload_bits => Role::Padding,
                _ => Role::Payload,
            };
        }
        self.parity_checks.iter().for_each(|&position| roles[position] = Role::ParityCheck);
        roles
    }

    /// The CRC of one block's message, as it is sent (5.1, 7.3.2, 8.3.2 and 8.4.2).
    pub fn crc(&self, message: &[u8], rnti: u16) -> Vec<u8> {
        let has_ones = matches!(self.channel, Some(Channel::Dci | Channel::Sci1 | Channel::Sci2));
        let ones = vec![1; if has_ones { 24 } else { 0 }];
        let mut dividend = [&ones, message, &vec![0; self.crc_bits()]].concat();
        let leading_bits = ones.len() + message.len();
        for lead in 0..leading_bits {
            if dividend[lead] == 1 {
                self.generator.iter().for_each(|term| dividend[lead + self.crc_bits() - term] ^= 1);
            }
        }
        let mut crc = dividend.split_off(leading_bits);
        if self.channel == Some(Channel::Dci) {
            (0..16).for_each(|bit| crc[8 + bit] ^= (rnti >> (15 - bit) & 1) as u8);
        }
        crc
    }

    /// The message of each block: a filler goes in front (5.2.1), a short DCI's zeros behind (7.3.1).
    pub fn messages(&self, payload: &[u8]) -> Vec<Vec<u8>> {
        let zeros = vec![0; self.blocks * self.message_bits() - payload.len()];
        let parts = if self.blocks == 2 { [&zeros, payload] } else { [payload, &zeros] };
        parts.concat().chunks(self.message_bits()).map(<[u8]>::to_vec).collect()
    }

    pub fn encode(&self, payload: &[u8], rnti: u16) -> Vec<u8> {
        let mut coded = Vec::new();
        for message in self.messages(payload) {
            let d = transform(&self.input_vector(&message, rnti));
            coded.extend(self.sent.iter().map(|&position| d[position]));
        }
        coded.resize(self.coded_bits, 0);
        coded
    }

    /// The vector u of 5.3.1.2, with the parity checks from its rotating register.
    fn input_vector(&self, message: &[u8], rnti: u16) -> Vec<u8> {
        let mut u = vec![0; self.length];
        for (&position, bit) in
            self.positions.iter().zip([message, &self.crc(message, rnti)].concat())
        {
            u[position] = bit;
        }
        let mut y = [0; 5];
        for (position, bit) in u.iter_mut().enumerate() {
            y.rotate_left(1);
            if self.parity_checks.contains(&position) {
                *bit = y[0];
            } else {
                y[0] ^= *bit;
            }
        }
        u
    }

    /// The rate recovery of all blocks of a frame, with `at_shortened` where a bit is known to be 0.
    pub fn recover_frame(&self, llrs: &[f32], at_shortened: f32) -> Vec<f32> {
        let mut is_shortened = vec![self.rate_matching == RateMatching::Shortening; self.length];
        self.sent.iter().for_each(|&position| is_shortened[position] = false);
        let sums = llrs.chunks_exact(self.sent.len()).flat_map(|block| self.recover(block));
        let marked = sums.zip(is_shortened.iter().cycle());
        marked.map(|(sum, &is_shortened)| if is_shortened { at_shortened } else { sum }).collect()
    }

    /// For each codeword position, the sum of one block's LLRs that carry it.
    pub fn recover(&self, llrs: &[f32]) -> Vec<f32> {
        let mut sums = vec![0.0; self.length];
        self.sent.iter().zip(llrs).for_each(|(&position, llr)| sums[position] += llr);
        sums
    }

    /// The same sums for all blocks of a frame, each positive where it agrees with the `coded` bits.
    pub fn agreements<T: Copy + Into<f64>>(&self, coded: &[u8], llrs: &[T]) -> Vec<f64> {
        let mut sums = vec![0.0; self.blocks * self.length];
        let positions = (0..self.blocks)
            .flat_map(|block| self.sent.iter().map(move |position| block * self.length + position));
        for (position, (&bit, &llr)) in positions.zip(coded.iter().zip(llrs)) {
            sums[position] += llr.into() * (1.0 - 2.0 * f64::from(bit));
        }
        sums
    }
}

/// 5.3.1.
fn mother_length(k: usize, e: usize, n_max: u32) -> usize {
    let ceil_log2 = |x: usize| (0..).find(|&power| 1 << power >= x).unwrap();
    let (m, rate) = (ceil_log2(e), k as f64 / e as f64);
    let is_just_above = e as f64 <= 9.0 / 8.0 * f64::from(1 << (m - 1));
    let n1: u32 = if is_just_above && rate < 9.0 / 16.0 { m - 1 } else { m };
    1 << n1.min(ceil_log2(8 * k)).min(n_max).max(5)
}

/// The `count` best of the usable positions, least reliable first.
fn most_reliable(is_usable: &[bool], count: usize) -> Vec<usize> {
    let all = RELIABILITY.iter().map(|&position| usize::from(position));
    let mut usable: Vec<_> =
        all.filter(|&position| is_usable.get(position) == Some(&true)).collect();
    usable.split_off(usable.len() - count)
}

/// Gives each of a block's bits one of the `data` positions, through the input interleaver (5.3.1.1).
fn place(mut data: Vec<usize>, is_interleaved: bool) -> Vec<usize> {
    data.sort_unstable();
    if !is_interleaved {
        return data;
    }
    let h = 164 - data.len();
    let pi = INPUT_INTERLEAVER.iter().map(|&bit| usize::from(bit)).filter(|&bit| bit >= h);
    let mut positions = vec![0; data.len()];
    pi.zip(data).for_each(|(bit, position)| positions[bit - h] = position);
    positions
}

/// u times the Kronecker power of [[1, 0], [1, 1]] (5.3.1.2).
fn transform(u: &[u8]) -> Vec<u8> {
    let mut d = u.to_vec();
    for distance in (0..u.len().ilog2()).map(|stage| 1 << stage) {
        for j in (0..u.len()).filter(|j| j & distance == 0) {
            d[j] ^= d[j + distance];
        }
    }
    d
}

/// 5.4.1.3.
pub fn interleave_coded_bits<T: Copy>(e: &[T]) -> Vec<T> {
    let t = (0..).find(|t| t * (t + 1) / 2 >= e.len()).unwrap();
    let mut cells = e.iter().copied();
    let rows: Vec<Vec<T>> = (0..t).map(|row| cells.by_ref().take(t - row).collect()).collect();
    (0..t).flat_map(|column| rows.iter().filter_map(move |row| row.get(column).copied())).collect()
}
