//! A checker for LRAT proofs by unit propagation. Our proofs need no RAT steps, so it takes none.

use rustc_hash::FxHashMap;

pub(super) struct Lrat {
    clauses: FxHashMap<i64, Box<[i64]>>,
    /// For each variable, the literal that is true under the step being checked, or 0.
    values: Vec<i64>,
    pub is_refuted: bool,
}

impl Lrat {
    /// The clauses are numbered from 1.
    pub fn new(formula: Vec<Vec<i64>>) -> Self {
        let variables = formula.iter().flatten().map(|literal| literal.unsigned_abs() as usize).max().unwrap_or(0);
        let is_refuted = formula.iter().any(Vec::is_empty);
        Self {
            clauses: (1..).zip(formula.into_iter().map(Vec::into_boxed_slice)).collect(),
            values: vec![0; variables + 1],
            is_refuted,
        }
    }

    /// Takes `ID LITERALS 0 HINTS 0` or `ID d IDS 0`.
    pub fn step(&mut self, line: &str) -> Result<(), String> {
        let words = line.split_ascii_whitespace().filter(|&word| word != "d");
        let numbers: Vec<i64> =
            words.map(str::parse).collect::<Result<_, _>>().map_err(|_| "it is not a list of numbers")?;
        let [id, rest @ .., 0] = &numbers[..] else { return Err("it has no closing 0".to_owned()) };
        if line.contains('d') {
            for id in rest {
                self.clauses.remove(id);
            }
            return Ok(());
        }
        let (clause, hints) = rest.split_at(rest.iter().position(|&number| number == 0).ok_or("it has no closing 0")?);
        if clause.iter().any(|literal| literal.unsigned_abs() >= self.values.len() as u64) {
            return Err("it has a variable that the formula lacks".to_owned());
        }
        let mut assigned = Vec::new();
        let outcome = self.propagate(clause, &hints[1..], &mut assigned);
        for variable in assigned {
            self.values[variable] = 0;
        }
        outcome?;
        self.is_refuted |= clause.is_empty();
        self.clauses.insert(*id, clause.into());
        Ok(())
    }

    /// With the clause false, each hint in turn must force one literal, until one is false throughout.
    fn propagate(&mut self, clause: &[i64], hints: &[i64], assigned: &mut Vec<usize>) -> Result<(), String> {
        let variable = |literal: i64| literal.unsigned_abs() as usize;
        for &literal in clause {
            self.values[variable(literal)] = -literal;
            assigned.push(variable(literal));
        }
        for id in hints {
            let hint = self.clauses.get(id).ok_or_else(|| format!("there is no clause {id}"))?;
            let mut not_false = hint.iter().copied().filter(|&literal| self.values[variable(literal)] != -literal);
            let Some(forced) = not_false.next() else { return Ok(()) };
            if not_false.any(|other| other != forced) {
                return Err(format!("clause {id} forces nothing"));
            }
            self.values[variable(forced)] = forced;
            assigned.push(variable(forced));
        }
        Err("its hints lead to no conflict".to_owned())
    }
}
