//! SDPA's sparse format: minimise cᵀy subject to Σ yᵢFᵢ − F₀ ⪰ 0.
//!
//! That is the [`CanonicalSdp`] with c = −b, F₀ = −C and Fᵢ = −Aᵢ, and a
//! diagonal block for the signs of y.

use std::io::{Result, Write};

use super::CanonicalSdp;
use super::number::Exact;
use crate::Sense;

pub(super) fn write(sdp: &CanonicalSdp, sense: Sense, out: &mut dyn Write) -> Result<()> {
    let relation = if sense == Sense::Minimize { "minus " } else { "" };
    writeln!(out, "* The optimal value is {relation}the canonical dual's bound.")?;
    writeln!(out, "{}", sdp.b.len())?;
    match sdp.nonnegative {
        0 => writeln!(out, "1\n{}", sdp.order)?,
        signs => writeln!(out, "2\n{} -{signs}", sdp.order)?,
    }
    for (i, b) in sdp.b.iter().enumerate() {
        let separator = if i + 1 == sdp.b.len() { '\n' } else { ' ' };
        write!(out, "{}{separator}", Exact::new(0.0 - b)?)?;
    }
    for (i, matrix) in std::iter::once(&sdp.c).chain(&sdp.a).enumerate() {
        for entry in matrix {
            let value = Exact::new(-entry.value)?;
            writeln!(out, "{i} 1 {} {} {value}", entry.row + 1, entry.column + 1)?;
        }
        if (1..=sdp.nonnegative).contains(&i) {
            writeln!(out, "{i} 2 {i} {i} 1.0")?;
        }
    }
    Ok(())
}
