//! Writing certificates by hand, with a proof from a solver of our own. It shares no code with the crate.

use centroidal::Parameter;
use itertools::Itertools;

use crate::support::oracle::Case;

/// The first line of the formula.
const FIRST_LINE: usize = 4;

/// Every line that is added through [`forge`](Self::forge) is false, and all else is as in an honest certificate.
pub struct Draft<'a> {
    pub case: &'a Case,
    pub sites: Vec<usize>,
    pub flags: Vec<i64>,
    /// The line numbers of the false step.
    pub forged: Option<std::ops::Range<usize>>,
    lines: Vec<String>,
    clauses: Vec<Vec<i64>>,
    variables: i64,
}

impl<'a> Draft<'a> {
    /// With true clauses that allow just the locating sets.
    pub fn new(case: &'a Case) -> Self {
        let sites = case.sites();
        let variables = sites.len() as i64;
        let mut draft =
            Self { case, sites, flags: Vec::new(), forged: None, lines: Vec::new(), clauses: Vec::new(), variables };
        draft.clause(draft.all());
        for site in draft.variables_of(&case.required) {
            draft.clause([site]);
        }
        let targets = case.targets.clone().unwrap_or((0..case.count).collect()).into_iter().map(Some);
        let silence = (case.parameter == Parameter::LocationDomination).then_some(None);
        for [x, y] in targets.chain(silence).array_combinations() {
            if case.tells_apart(&draft.sites, x, y) {
                let sets = draft.sites.iter().copied().powerset().filter(|set| matches!(set.len(), 1 | 2));
                let telling = sets.filter(|set| case.tells_apart(set, x, y)).collect_vec();
                let clause = telling.iter().map(|set| draft.all_of(&draft.variables_of(set))).collect_vec();
                draft.apart(x, y, clause);
            }
        }
        draft
    }

    pub fn all(&self) -> Vec<i64> {
        (1..=self.sites.len() as i64).collect()
    }

    pub fn variables_of(&self, vertices: &[usize]) -> Vec<i64> {
        self.sites.iter().positions(|site| vertices.contains(site)).map(|site| site as i64 + 1).collect()
    }

    pub fn outside(&self, vertices: &[usize]) -> Vec<i64> {
        self.all().into_iter().filter(|site| !self.variables_of(vertices).contains(site)).collect()
    }

    /// Only the first false step is noted, as the checker stops there.
    pub fn forge<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        let start = FIRST_LINE + self.lines.len();
        let result = step(self);
        self.forged.get_or_insert(start..FIRST_LINE + self.lines.len());
        result
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = i64>) {
        let clause = literals.into_iter().collect_vec();
        self.lines.push(clause.iter().chain(&[0]).join(" "));
        self.clauses.push(clause);
    }

    pub fn apart(&mut self, x: Option<usize>, y: Option<usize>, clause: Vec<i64>) {
        let [x, y] = [x, y].map(|vertex| vertex.map_or(0, |vertex| vertex + 1));
        self.lines.push(format!("c apart {x} {y}"));
        self.clause(clause);
    }

    pub fn new_variable(&mut self) -> i64 {
        self.variables += 1;
        self.variables
    }

    pub fn define(&mut self, variable: i64, count: usize, inputs: &[i64]) -> i64 {
        self.lines.push(format!("c counter {variable} {count} {}", inputs.iter().join(" ")));
        variable
    }

    /// With no clauses yet.
    pub fn counter(&mut self, count: usize, inputs: &[i64]) -> i64 {
        let variable = self.new_variable();
        self.define(variable, count, inputs)
    }

    /// A variable that is true only if all these are.
    pub fn all_of(&mut self, inputs: &[i64]) -> i64 {
        if let [only] = inputs {
            return *only;
        }
        let counter = self.counter(inputs.len(), inputs);
        for &input in inputs {
            self.clause([-counter, input]);
        }
        counter
    }

    /// A variable that is true if so many of these are.
    pub fn at_least(&mut self, count: usize, inputs: &[i64]) -> i64 {
        let counter = self.counter(count, inputs);
        for some in inputs.iter().combinations(count) {
            self.clause(some.into_iter().map(|input| -input).chain([counter]));
        }
        counter
    }

    pub fn core(&mut self, weight: i64, members: &[i64]) -> i64 {
        let flag = self.new_variable();
        self.lines.push(format!("c core {flag} {weight} {}", members.iter().join(" ")));
        for &member in members {
            self.clause([-flag, -member]);
        }
        self.flags.push(flag);
        flag
    }

    pub fn goal(&mut self) {
        self.clause(self.flags.clone());
    }

    /// The whole file, claiming that the set is a minimum.
    pub fn text(&self, set: &[usize], proof: &[String]) -> String {
        let problem = self.case.problem();
        let cost: serde_json::Value = self.case.cost(set).to_string().parse().unwrap();
        let about = problem
            .json()
            .with("landmarks", problem.network().names_of(set))
            .with("size", set.len())
            .with("cost", cost);
        let highest = self.clauses.iter().flatten().map(|literal| literal.abs()).max().unwrap();
        let head = format!(
            "c centroidal certificate, format version 1\nc about {about}\np cnf {highest} {}",
            self.clauses.len()
        );
        format!("{head}\n{}\nc proof\n{}\nc end\n", self.lines.join("\n"), proof.join("\n"))
    }

    /// LRAT steps down to the empty clause. `None` if the formula has a model, so that the forgery would not hold up.
    pub fn refutation(&self) -> Option<Vec<String>> {
        let mut solver = Solver { clauses: self.clauses.clone(), steps: Vec::new() };
        solver.refute(&[]).then_some(solver.steps)
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }
}

/// Plain backtracking, which learns the negation of each dead end.
struct Solver {
    clauses: Vec<Vec<i64>>,
    steps: Vec<String>,
}

impl Solver {
    fn refute(&mut self, decisions: &[i64]) -> bool {
        loop {
            match self.propagate(decisions) {
                Ok(hints) => {
                    self.clauses.push(decisions.iter().map(|literal| -literal).collect());
                    let clause = self.clauses.last().unwrap().iter().chain(&[0]).join(" ");
                    self.steps.push(format!("{} {clause} {} 0", self.clauses.len(), hints.iter().join(" ")));
                    return true;
                }
                Err(Some(open)) if self.refute(&[decisions, &[open]].concat()) => {}
                Err(_) => return false,
            }
        }
    }

    /// The clauses that lead to a conflict; else the lowest open literal of a clause that is not yet met, if any.
    fn propagate(&self, decisions: &[i64]) -> Result<Vec<usize>, Option<i64>> {
        let mut known: std::collections::HashSet<i64> = decisions.iter().copied().collect();
        let mut hints = Vec::new();
        loop {
            let before = hints.len();
            let mut open = Vec::new();
            for (number, clause) in (1..).zip(&self.clauses) {
                if clause.iter().any(|literal| known.contains(literal)) {
                    continue;
                }
                let left = clause.iter().copied().filter(|literal| !known.contains(&-literal)).dedup().collect_vec();
                match left[..] {
                    [] => return Ok([hints, vec![number]].concat()),
                    [forced] => {
                        known.insert(forced);
                        hints.push(number);
                    }
                    _ => open.extend(left),
                }
            }
            if hints.len() == before {
                return Err(open.into_iter().min_by_key(|literal| literal.abs()));
            }
        }
    }
}
