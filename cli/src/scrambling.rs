//! The scrambling of coded bits (TS 38.211), which a receiver undoes by turning signs.

use anyhow::{Context, Result, bail, ensure};

use crate::arguments::{ChannelName, MAX_C_INIT};

pub const MAX_CELL_ID: u16 = 1007;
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
        let has_stray_id = is_fixed && self.scrambling_id.is_some();
        ensure!(!has_stray_id, "--channel {} has no --scrambling-id", channel.name());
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
            ChannelName::PlainDownlink | ChannelName::Mother => {
                bail!("--scrambled needs --c-init for --channel {}", channel.name())
            }
        };
        values.sort_unstable();
        values.dedup();
        Ok(values)
    }
}

/// One way in which a frame may have been scrambled.
#[derive(Clone, Copy)]
pub struct Scrambling {
    pub c_init: u32,
    /// For BCH, the low bits of the SS/PBCH block index. Each block has its own stretch of the sequence.
    pub block: u8,
}

impl Scrambling {
    /// Those of the first `blocks` stretches of a sequence.
    pub fn stretches(c_init: u32, blocks: u8) -> impl Iterator<Item = Self> {
        (0..blocks).map(move |block| Self { c_init, block })
    }

    pub fn undo(self, frame: &mut [f32]) -> Result<()> {
        Ok(nrpolar::descramble(self.c_init, u32::from(self.block) * frame.len() as u32, frame)?)
    }
}
