//! A sink that only counts.

use super::ModelSize;
use crate::encoding::sink::{LinearSink, Literal, Sink};

/// What a dry run learns. The lists are indexed by variable.
pub(super) struct Tally {
    pub size: ModelSize,
    pub is_continuous: Vec<bool>,
    pub uses: Vec<u32>,
}

impl Tally {
    pub fn new(sites: usize) -> Self {
        let size = ModelSize { variables: sites as u64, ..ModelSize::default() };
        Self { size, is_continuous: vec![false; sites + 1], uses: vec![0; sites + 1] }
    }

    fn add_variable(&mut self, is_continuous: bool) -> Literal {
        self.is_continuous.push(is_continuous);
        self.uses.push(0);
        self.size.variables += 1;
        self.size.variables as Literal
    }

    fn add_constraint(&mut self, variables: impl ExactSizeIterator<Item = Literal>) {
        self.size.constraints += 1;
        self.size.literals += variables.len() as u64;
        for variable in variables {
            self.uses[variable.unsigned_abs() as usize] += 1;
        }
    }
}

impl Sink for Tally {
    fn variable(&mut self) -> Literal {
        self.add_variable(false)
    }

    fn clause(&mut self, literals: &[Literal]) {
        self.add_constraint(literals.iter().copied());
    }
}

impl LinearSink for Tally {
    fn continuous(&mut self) -> Literal {
        self.add_variable(true)
    }

    fn row(&mut self, terms: &[(i64, Literal)], _least: i64) {
        self.add_constraint(terms.iter().map(|&(_, variable)| variable));
    }
}
