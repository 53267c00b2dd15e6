//! Arrays that state their own type and shape, alone ([`npy`]) or by name ([`npz`], [`mat`]).

mod choice;
pub(super) mod mat;
pub(super) mod npy;
pub(super) mod npz;
mod plan;
