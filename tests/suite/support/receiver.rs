//! A decoder held to one backend and one precision, which returns its payloads by value.

use std::fmt;

use nrpolar::{Backend, BitLayout, Code, Decoder, Llr, Options, Outcome, Precision, Verdict};

use super::{Message, PRECISIONS, describe};

/// What a payload buffer holds before a call, so that a byte left unwritten shows.
const STALE: u8 = 0xA5;

#[derive(Clone, Debug, PartialEq)]
pub struct Received {
    pub outcome: Outcome,
    pub payload: Vec<u8>,
}

impl Received {
    /// Whether this is the payload of `message`, packed.
    pub fn is(&self, message: &Message) -> bool {
        self.outcome.verdict.has_payload() && self.payload == message.payload
    }
}

pub struct Receiver {
    pub decoder: Decoder<'static>,
    /// Replaces the precision in the options of every call.
    pub precision: Precision,
}

/// The backends that this CPU has.
pub fn backends() -> impl Iterator<Item = Backend> {
    let all = [Backend::Portable, Backend::Avx2, Backend::Avx512];
    all.into_iter().filter(|backend| backend.is_available())
}

impl Receiver {
    pub fn new(backend: Backend, precision: Precision) -> Self {
        Self { decoder: Decoder::new(32, backend).unwrap(), precision }
    }

    pub fn fastest(precision: Precision) -> Self {
        Self::new(Backend::Auto, precision)
    }

    /// Both precisions on every backend.
    pub fn all() -> Vec<Self> {
        backends().flat_map(|backend| PRECISIONS.map(|width| Self::new(backend, width))).collect()
    }

    pub fn decode<T: Llr>(&mut self, code: &Code, options: &Options, llrs: &[T]) -> Received {
        let options = options!(*options => precision: self.precision);
        let mut payload = vec![STALE; options.layout.bytes_for(code.payload_bits())];
        let outcome = self.decoder.decode(code, &options, llrs, &mut payload).unwrap();
        Received { outcome, payload }
    }

    pub fn decode_each<T: Llr>(
        &mut self,
        code: &Code,
        options: &Options,
        frames: &[Vec<T>],
    ) -> Vec<Received> {
        frames.iter().map(|llrs| self.decode(code, options, llrs)).collect()
    }

    pub fn decode_batch<T: Llr>(
        &mut self,
        code: &Code,
        options: &Options,
        frames: &[impl AsRef<[T]>],
    ) -> Vec<Received> {
        let options = options!(*options => precision: self.precision);
        let llrs: Vec<&[T]> = frames.iter().map(AsRef::as_ref).collect();
        let bytes = options.layout.bytes_for(code.payload_bits());
        let mut payloads = vec![vec![STALE; bytes]; frames.len()];
        let mut outputs: Vec<&mut [u8]> = payloads.iter_mut().map(Vec::as_mut_slice).collect();
        let mut outcomes = vec![Outcome::default(); frames.len()];
        self.decoder.decode_batch(code, &options, &llrs, &mut outputs, &mut outcomes).unwrap();
        let pairs = outcomes.into_iter().zip(payloads);
        pairs.map(|(outcome, payload)| Received { outcome, payload }).collect()
    }

    /// The final list, best first.
    pub fn decode_list<T: Llr>(
        &mut self,
        code: &Code,
        options: &Options,
        llrs: &[T],
    ) -> Vec<Received> {
        let options = options!(*options => precision: self.precision);
        let bytes = options.layout.bytes_for(code.payload_bits());
        let mut payloads = vec![vec![STALE; bytes]; options.list_size];
        let mut outputs: Vec<&mut [u8]> = payloads.iter_mut().map(Vec::as_mut_slice).collect();
        let mut outcomes = vec![Outcome::default(); options.list_size];
        let count =
            self.decoder.decode_list(code, &options, llrs, &mut outputs, &mut outcomes).unwrap();
        let pairs = outcomes.into_iter().zip(payloads).take(count);
        pairs.map(|(outcome, payload)| Received { outcome, payload }).collect()
    }

    #[track_caller]
    pub fn assert_decodes<T: Llr>(
        &mut self,
        message: &Message,
        options: &Options,
        llrs: &[T],
    ) -> Received {
        let Received { outcome, payload } = self.decode(message.code, options, llrs);
        let sent = match options.layout {
            BitLayout::Packed => message.payload.clone(),
            BitLayout::Unpacked => message.payload_bits(),
        };
        let code = describe(message.code);
        assert_eq!(outcome.verdict, Verdict::Decoded, "{code} on {self} with {options:?}");
        assert_eq!(payload, sent, "{code} on {self} with {options:?}");
        Received { outcome, payload }
    }

    /// Checks for `verdict`, and for all that a result without a payload promises.
    #[track_caller]
    pub fn assert_rejects<T: Llr>(
        &mut self,
        code: &Code,
        options: &Options,
        llrs: &[T],
        verdict: Verdict,
    ) -> Received {
        let Received { outcome, payload } = self.decode(code, options, llrs);
        let context = format!("{} on {self} with {options:?}", describe(code));
        assert_eq!(outcome.verdict, verdict, "{context}");
        assert_eq!(
            (outcome.rnti, outcome.crc, outcome.metric, outcome.mismatch),
            (0, 0, 0.0, 1.0),
            "{context}"
        );
        assert!(payload.iter().all(|&byte| byte == 0), "the payload is not zeros: {context}");
        Received { outcome, payload }
    }
}

impl fmt::Display for Receiver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?}", self.decoder.backend().name(), self.precision)
    }
}
