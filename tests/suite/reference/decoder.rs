//! The reference decoder: min-sum SCL in floating point, leaf by leaf, with a copy of everything for each path.
//!
//! It is Algorithm 1 of Pillet, Bioglio and Condo, "On List Decoding of 5G-NR Polar Codes", and the
//! comments give that paper's line and equation numbers. It adds only what the standard and the
//! options need: parity-check bits, `check_bits`, and a memory of failed CRC bits. It has no guard
//! against a neighbour's DCI.

use nrpolar::{Options, RateMatching, Rnti, Role, Strategy};

use super::Chain;

/// The LLR of a shortened bit.
const CERTAIN: f32 = 1e12;

pub struct ReferenceDecoder<'a> {
    chain: &'a Chain,
    options: Options<'a>,
    roles: Vec<Role>,
    /// For each position, what a CRC or parity-check bit there must equal.
    equations: Vec<Equation>,
}

#[derive(Clone, Default)]
struct Equation {
    constant: u8,
    earlier_positions: Vec<usize>,
}

#[derive(Clone)]
struct Path {
    /// Stage t holds its 2^t LLRs from index 2^t on.
    alpha: Vec<f32>,
    /// Each finished node's partial sums, at the places of its leaves.
    beta: Vec<u8>,
    u: Vec<u8>,
    metric: f32,
    is_valid: bool,
}

/// A path of the final list.
#[derive(Debug)]
pub struct Listed {
    pub payload: Vec<u8>,
    /// As sent, first bit highest.
    pub crc: u32,
    pub is_valid: bool,
    pub metric: f32,
}

impl ReferenceDecoder<'_> {
    /// The payload bits. Failing that, the CRC bit (from 1) at which it stopped early, or 0.
    pub fn decode(&self, llrs: &[f32]) -> Result<Vec<u8>, u32> {
        let (list, _) = self.search(llrs, true)?;
        list.into_iter().find(|path| path.is_valid).map(|path| path.payload).ok_or(0) // Line 20
    }

    /// The final list, best first, with no early stop. `None` if a tie decided which paths were kept.
    pub fn list(&self, llrs: &[f32]) -> Option<Vec<Listed>> {
        let (list, was_tied) = self.search(llrs, false).expect("it does not stop");
        (!was_tied).then_some(list)
    }

    fn search(&self, llrs: &[f32], stops_early: bool) -> Result<(Vec<Listed>, bool), u32> {
        let Options { strategy, list_size, check_bits, ck_current_bit, .. } = self.options;
        let mut paths = vec![Path::new(&self.channel_llrs(llrs))]; // Line 1
        let (mut crc_bit, mut was_tied) = (0, false);
        for (i, &role) in self.roles.iter().enumerate() {
            paths.iter_mut().for_each(|path| path.update_llrs(i)); // Line 3
            crc_bit += usize::from(role == Role::Crc);
            let steers = role == Role::Crc && crc_bit + check_bits <= self.chain.crc_bits();
            let equation = &self.equations[i];

            if role == Role::ParityCheck || (steers && strategy == Strategy::CheckAndSelect) {
                paths.iter_mut().for_each(|path| path.extend(i, path.demand(equation))); // Line 6
            } else if role == Role::Payload || role == Role::Crc {
                paths = keep_best_extensions(paths, i, list_size, &mut was_tied); // Lines 8 and 9
                if role == Role::Crc {
                    let passes = |path: &Path| path.u[i] == path.demand(equation); // Line 10
                    paths.iter_mut().for_each(|path| path.is_valid &= passes(path));
                    let counts = |path| if ck_current_bit { passes(path) } else { path.is_valid };
                    if stops_early && !paths.iter().any(counts) {
                        return Err(crc_bit as u32); // Lines 12 to 14
                    }
                    if steers && strategy == Strategy::CheckAndRemove {
                        paths.retain(passes); // Lines 15 and 16
                    }
                }
            } else {
                paths.iter_mut().for_each(|path| path.extend(i, 0)); // Line 18
            }
            paths.iter_mut().for_each(|path| path.update_partial_sums(i)); // Line 19
        }

        paths.sort_by(|a, b| a.metric.total_cmp(&b.metric));
        Ok((paths.iter().map(|path| self.listed(path)).collect(), was_tied))
    }

    fn listed(&self, path: &Path) -> Listed {
        let (message, crc) = self.chain.positions.split_at(self.chain.message_bits());
        Listed {
            payload: message[..self.chain.payload_bits].iter().map(|&i| path.u[i]).collect(),
            crc: crc.iter().fold(0, |crc, &i| crc << 1 | u32::from(path.u[i])),
            is_valid: path.is_valid,
            metric: path.metric,
        }
    }

    fn channel_llrs(&self, llrs: &[f32]) -> Vec<f32> {
        let mut recovered = self.chain.recover(llrs);
        if self.chain.rate_matching == RateMatching::Shortening {
            recovered.fill(CERTAIN);
            self.chain.sent.iter().zip(llrs).for_each(|(&j, &llr)| recovered[j] = llr);
        }
        recovered
    }
}

/// Duplicates every path, for both values of bit `i`, and keeps the best.
fn keep_best_extensions(
    paths: Vec<Path>,
    i: usize,
    list_size: usize,
    was_tied: &mut bool,
) -> Vec<Path> {
    let mut candidates: Vec<(&Path, u8)> =
        paths.iter().flat_map(|path| [(path, 0), (path, 1)]).collect();
    candidates.sort_by(|a, b| a.0.metric_with(a.1).total_cmp(&b.0.metric_with(b.1)));
    if let Some([(kept, kept_bit), (cut, cut_bit)]) = candidates.get(list_size - 1..=list_size) {
        *was_tied |= kept.metric_with(*kept_bit) == cut.metric_with(*cut_bit);
    }
    candidates.truncate(list_size);
    let extended = |(parent, bit): (&Path, u8)| {
        let mut path = parent.clone();
        path.extend(i, bit);
        path
    };
    candidates.into_iter().map(extended).collect()
}

impl Path {
    fn new(channel_llrs: &[f32]) -> Self {
        let n = channel_llrs.len();
        let alpha = [&vec![0.0; n], channel_llrs].concat();
        Self { alpha, beta: vec![0; n], u: vec![0; n], metric: 0.0, is_valid: true }
    }

    /// Goes down to leaf `i` from the lowest node that it shares with leaf `i - 1`.
    fn update_llrs(&mut self, i: usize) {
        let mut size = if i == 0 { self.u.len() / 2 } else { 1 << i.trailing_zeros() };
        while size > 0 {
            let (child, parent) = self.alpha[size..4 * size].split_at_mut(size);
            let pairs = parent[..size].iter().zip(&parent[size..]);
            if i & size == 0 {
                for (alpha, (a, b)) in child.iter_mut().zip(pairs) {
                    *alpha = a.abs().min(b.abs()).copysign(a * b); // Equation (2)
                }
            } else {
                for ((alpha, (a, b)), &beta) in
                    child.iter_mut().zip(pairs).zip(&self.beta[i - size..])
                {
                    *alpha = b + (1.0 - 2.0 * f32::from(beta)) * a; // Equation (3)
                }
            }
            size /= 2;
        }
    }

    /// Equation (4), for each node that leaf `i` finishes.
    fn update_partial_sums(&mut self, i: usize) {
        self.beta[i] = self.u[i];
        for size in (0..i.trailing_ones()).map(|stage| 1 << stage) {
            let (left, right) = self.beta[i + 1 - 2 * size..=i].split_at_mut(size);
            left.iter_mut().zip(right).for_each(|(left, right)| *left ^= *right);
        }
    }

    /// Equation (6).
    fn metric_with(&self, bit: u8) -> f32 {
        let llr = self.alpha[1];
        if u8::from(llr < 0.0) == bit { self.metric } else { self.metric + llr.abs() }
    }

    fn extend(&mut self, i: usize, bit: u8) {
        self.metric = self.metric_with(bit);
        self.u[i] = bit;
    }

    fn demand(&self, equation: &Equation) -> u8 {
        equation.earlier_positions.iter().fold(equation.constant, |sum, &i| sum ^ self.u[i])
    }
}

impl<'a> ReferenceDecoder<'a> {
    /// Follows the strategy, list size, `check_bits`, `ck_current_bit` and the one RNTI of `options`.
    pub fn new(chain: &'a Chain, options: Options<'a>) -> Self {
        let Rnti::One(rnti) = options.rnti else { panic!("the reference decoder takes one RNTI") };
        assert_eq!(chain.blocks, 1, "the reference decoder takes one block");
        let mut equations = vec![Equation::default(); chain.length];

        // A CRC is affine: its value for zeros, plus what each message bit adds alone.
        let (message_positions, crc_positions) = chain.positions.split_at(chain.message_bits());
        let zeros = vec![0; chain.message_bits()];
        for (&at, constant) in crc_positions.iter().zip(chain.crc(&zeros, rnti)) {
            equations[at].constant = constant;
        }
        for (bit, &position) in message_positions.iter().enumerate() {
            let mut alone = zeros.clone();
            alone[bit] = 1;
            for (&at, value) in crc_positions.iter().zip(chain.crc(&alone, rnti)) {
                if value != equations[at].constant {
                    equations[at].earlier_positions.push(position);
                }
            }
        }

        for &at in &chain.parity_checks {
            let summed = chain.positions.iter().filter(|&&i| i < at && i % 5 == at % 5);
            equations[at].earlier_positions.extend(summed);
        }
        Self { chain, options, roles: chain.roles(), equations }
    }
}
