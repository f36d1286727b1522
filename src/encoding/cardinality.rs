//! "At most so many", or "at most so expensive", as clauses.

use std::collections::VecDeque;

use super::sink::{Literal, Sink};
use super::totalizer::Totalizer;
use crate::base::names::named_enum;
use crate::problem::Cost;

named_enum! {
    /// How a CNF bounds the number of landmarks.
    pub enum Cardinality {
        /// A tree of unary counters (Bailleux and Boufkhad). The default.
        Totalizer = "totalizer",
        /// A row of unary counters (Sinz).
        Sequential = "sequential",
        /// Binary adders and a comparison (Warners): the smallest, and the only one that takes costs.
        Adder = "adder",
    }
}

/// Σ weight × literal ≤ `most`. Weights other than 1 take the adder, whatever is asked for.
pub(crate) fn at_most(method: Cardinality, terms: &[(Cost, Literal)], most: Cost, sink: &mut impl Sink) {
    if terms.iter().map(|&(weight, _)| weight).sum::<Cost>() <= most {
        return;
    }
    let literals: Vec<Literal> = terms.iter().map(|&(_, literal)| literal).collect();
    let method = if terms.iter().all(|&(weight, _)| weight == 1) { method } else { Cardinality::Adder };
    match method {
        Cardinality::Totalizer => {
            if let Some(too_many) = Totalizer::new(literals).at_least(most as usize + 1, sink) {
                sink.clause(&[-too_many]);
            }
        }
        Cardinality::Sequential => sequential(&literals, most as usize, sink),
        Cardinality::Adder => {
            let bits = binary_sum(terms, sink);
            compare(&bits, most, sink);
        }
    }
}

fn sequential(literals: &[Literal], most: usize, sink: &mut impl Sink) {
    // `so_far[i]` is true whenever more than i of the literals before this one are.
    let mut so_far: Vec<Literal> = Vec::new();
    for &literal in literals {
        if so_far.len() == most {
            match so_far.last() {
                Some(&full) => sink.clause(&[-full, -literal]),
                None => sink.clause(&[-literal]),
            }
        }
        let next: Vec<Literal> = (0..most.min(so_far.len() + 1)).map(|_| sink.variable()).collect();
        if let Some(&one) = next.first() {
            sink.clause(&[-literal, one]);
        }
        for (&before, &same) in so_far.iter().zip(&next) {
            sink.clause(&[-before, same]);
        }
        for (&before, &one_more) in so_far.iter().zip(next.iter().skip(1)) {
            sink.clause(&[-before, -literal, one_more]);
        }
        so_far = next;
    }
}

/// The bits of the sum, lowest first; `None` for one that is always 0.
fn binary_sum(terms: &[(Cost, Literal)], sink: &mut impl Sink) -> Vec<Option<Literal>> {
    let mut carries = VecDeque::new();
    let mut add_column = |bit: u32| {
        let mut column = std::mem::take(&mut carries);
        column.extend(terms.iter().filter(|(weight, _)| weight >> bit & 1 == 1).map(|&(_, literal)| literal));
        while column.len() > 1 {
            let inputs: Vec<Literal> = column.drain(..column.len().min(3)).collect();
            let sum = sink.variable();
            let carry = sink.variable();
            // One clause for each output and each row of the truth table.
            for row in 0..1_u32 << inputs.len() {
                let other_row =
                    inputs.iter().enumerate().map(|(at, &input)| if row >> at & 1 == 1 { -input } else { input });
                for (output, value) in [(sum, row.count_ones() % 2 == 1), (carry, row.count_ones() >= 2)] {
                    sink.clause(&other_row.clone().chain([if value { output } else { -output }]).collect::<Vec<_>>());
                }
            }
            column.push_back(sum);
            carries.push_back(carry);
        }
        column.pop_front()
    };
    (0..Cost::BITS).map(&mut add_column).collect()
}

/// A number is too large if it has a bit that `most` lacks, along with every higher bit that `most` has.
fn compare(bits: &[Option<Literal>], most: Cost, sink: &mut impl Sink) {
    let has = |bit: &usize| most >> bit & 1 == 1;
    for lacking in (0..bits.len()).filter(|bit| !has(bit)) {
        let together = [lacking].into_iter().chain((lacking + 1..bits.len()).filter(has));
        if let Some(clause) = together.map(|bit| bits[bit].map(|literal| -literal)).collect::<Option<Vec<_>>>() {
            sink.clause(&clause);
        }
    }
}
