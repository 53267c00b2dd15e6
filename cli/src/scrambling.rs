//! The scrambling of coded bits (TS 38.211), which a receiver undoes by turning signs.

use anyhow::{Context, Result, bail, ensure};

use crate::arguments::ChannelName;

pub const MAX_CELL_ID: u16 = 1007;
pub const MAX_C_INIT: u32 = (1 << 31) - 1;
/// The sidelink has this in place of an RNTI.
const SIDELINK: u32 = 1010;

/// What the initial value of a Gold sequence is made from.
pub struct Identities<'a> {
    pub cell_id: Option<u16>,
    /// One that higher layers have set in place of the cell's.
    pub scrambling_id: Option<u16>,
    pub rntis: &'a [u16],
}

impl Identities<'_> {
    /// The values of c_init that they allow.
    pub fn initial_values(&self, channel: ChannelName) -> Result<Vec<u32>> {
        let id = |flags: &str| {
            let id = self.scrambling_id.or(self.cell_id).map(u32::from);
            id.with_context(|| format!("--scrambled needs {flags}, or else --c-init"))
        };
        let rntis = self.rntis.iter().map(|&rnti| u32::from(rnti));
        let is_fixed = matches!(channel, ChannelName::Bch | ChannelName::Sci1);
        ensure!(
            !is_fixed || self.scrambling_id.is_none(),
            "--channel {} has no --scrambling-id",
            channel.name()
        );
        let mut values = match channel {
            // 7.3.3.1
            ChannelName::Bch => vec![id("--cell-id")?],
            // 7.3.2.3: the RNTI takes part only with a scrambling identity, in a user's own search space.
            ChannelName::Dci => {
                let id = id("--cell-id or --scrambling-id")?;
                let own = rntis.filter(|_| self.scrambling_id.is_some());
                [0].into_iter().chain(own).map(|rnti| ((rnti << 16) + id) & MAX_C_INIT).collect()
            }
            // 6.3.2.5.1 and 6.3.2.6.1
            ChannelName::Uci => {
                let id = id("--rnti with --cell-id or --scrambling-id")?;
                ensure!(id < 1024, "the scrambling identity of UCI is from 0 to 1023");
                ensure!(rntis.len() > 0, "--scrambled needs the sender's --rnti, or else --c-init");
                rntis.map(|rnti| (rnti << 15) + id).collect()
            }
            // 8.3.3.1
            ChannelName::Psbch => vec![id("--scrambling-id")?],
            // 8.3.2.1
            ChannelName::Sci1 => vec![SIDELINK],
            // 8.3.1.1
            ChannelName::Sci2 => vec![(id("--scrambling-id")? << 15) + SIDELINK],
            ChannelName::Mother => bail!("--scrambled needs --c-init for a mother code"),
        };
        values.sort_unstable();
        values.dedup();
        Ok(values)
    }
}

/// One way in which a frame may have been scrambled.
pub struct Scrambling {
    pub c_init: u32,
    /// For BCH, the low bits of the SS/PBCH block index, which choose the stretch of the sequence.
    pub block: u8,
    flips: Vec<bool>,
}

impl Scrambling {
    /// Those of the first `blocks` stretches of a sequence, each of `length` bits.
    pub fn stretches(c_init: u32, length: usize, blocks: u8) -> impl Iterator<Item = Self> {
        let mut sequence = gold_sequence(c_init);
        (0..blocks).map(move |block| Self {
            c_init,
            block,
            flips: sequence.by_ref().take(length).collect(),
        })
    }

    /// For one frame, or several that were scrambled alike.
    pub fn undo(&self, llrs: &mut [f32]) {
        for frame in llrs.chunks_mut(self.flips.len()) {
            for (llr, &flip) in frame.iter_mut().zip(&self.flips) {
                *llr = if flip { -*llr } else { *llr };
            }
        }
    }
}

/// 5.2.1
fn gold_sequence(c_init: u32) -> impl Iterator<Item = bool> {
    let shift =
        |register: u32, taps: u32| register >> 1 | ((register & taps).count_ones() & 1) << 30;
    let step =
        move |&(first, second): &(u32, u32)| Some((shift(first, 0b1001), shift(second, 0b1111)));
    let registers = std::iter::successors(Some((1, c_init)), step);
    registers.skip(1600).map(|(first, second)| (first ^ second) & 1 == 1)
}
