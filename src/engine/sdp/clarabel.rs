//! Clarabel as the reference SDP engine. It keeps a dense block of side n²/2, so it suits n ≤ 50.

use clarabel::solver::SupportedConeT::PSDTriangleConeT;

use super::{Column, Proposal, Sdp, Settings};
use crate::engine::conic::Conic;

pub fn solve(sdp: &Sdp, settings: &Settings) -> Proposal {
    let mut conic = Conic::new(sdp.columns.len());
    let rows: Vec<_> =
        (0..sdp.rows.len()).map(|k| conic.add_row(sdp.rows.row(k), sdp.sides[k])).collect();
    // Clarabel packs the upper triangle by columns, with √2 off the diagonal.
    let mut packed: Vec<_> =
        sdp.orders.iter().map(|n| vec![(Vec::new(), 1.0); n * (n + 1) / 2]).collect();
    for (column, &kind) in sdp.columns.iter().enumerate() {
        match kind {
            Column::Scalar(range) => _ = conic.add_row(&[(column, 1.0)], range),
            Column::Entry { block, i, j } => {
                let weight = if i == j { 1.0 } else { std::f64::consts::SQRT_2 };
                packed[block][i * (i + 1) / 2 + j] = (vec![(column, weight)], 0.0);
            }
        }
    }
    for (&order, entries) in sdp.orders.iter().zip(packed) {
        conic.add_cone(PSDTriangleConeT(order), entries);
    }
    match conic.solve(&[], sdp.cost, settings.tolerance, settings.control) {
        Some(answer) => Proposal {
            multipliers: vec![rows.iter().map(|&row| answer.multiplier(row)).collect()],
            iterations: answer.iterations,
            values: answer.x,
            ..Proposal::default()
        },
        None => Proposal { values: vec![0.0; sdp.columns.len()], ..Proposal::default() },
    }
}
