//! The dry run that a file's first lines need.

use super::ModelSize;
use crate::encoding::sink::{LinearSink, Literal, Sink, as_row};

/// What a dry run learns. The lists are indexed by variable.
pub(super) struct Tally {
    pub size: ModelSize,
    pub is_continuous: Vec<bool>,
    pub uses: Vec<u32>,
    /// The greatest sum of the absolute values of a row's numbers.
    pub heaviest_row: u64,
}

impl Tally {
    pub fn new(sites: usize) -> Self {
        let size = ModelSize::of_sites(sites);
        Self { size, is_continuous: vec![false; sites + 1], uses: vec![0; sites + 1], heaviest_row: 0 }
    }

    fn add_variable(&mut self, is_continuous: bool) -> Literal {
        self.is_continuous.push(is_continuous);
        self.uses.push(0);
        self.size.add_variable()
    }

    fn add_row(&mut self, terms: impl Iterator<Item = (i64, Literal)>, least: i64) {
        self.size.constraints += 1;
        let mut weight = least.unsigned_abs();
        for (coefficient, variable) in terms {
            self.size.literals += 1;
            self.uses[variable as usize] += 1;
            weight += coefficient.unsigned_abs();
        }
        self.heaviest_row = self.heaviest_row.max(weight);
    }
}

impl Sink for Tally {
    fn variable(&mut self) -> Literal {
        self.add_variable(false)
    }

    fn clause(&mut self, literals: &[Literal]) {
        let (terms, least) = as_row(literals);
        self.add_row(terms, least);
    }
}

impl LinearSink for Tally {
    fn continuous(&mut self) -> Literal {
        self.add_variable(true)
    }

    fn row(&mut self, terms: &[(i64, Literal)], least: i64) {
        self.add_row(terms.iter().copied(), least);
    }
}
