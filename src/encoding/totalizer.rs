//! Counting true inputs in unary, up to a bound that can be raised later.
//!
//! It is written here, not taken from a crate, because a certificate must say what each inner variable means.

use std::ops::Range;

use super::sink::{Literal, Reason, Sink};

pub(crate) struct Totalizer {
    inputs: Vec<Literal>,
    root: Node,
}

struct Node {
    inputs: Range<usize>,
    halves: Option<Box<[Node; 2]>>,
    /// `outputs[i]` is true whenever more than i of the inputs are.
    outputs: Vec<Literal>,
}

impl Totalizer {
    /// `inputs` may not be empty.
    pub fn new(inputs: Vec<Literal>) -> Self {
        debug_assert!(!inputs.is_empty());
        Self { root: Node::new(&inputs, 0..inputs.len()), inputs }
    }

    /// A literal that `count` true inputs force to be true; `None` if there are fewer inputs than that.
    pub fn at_least(&mut self, count: usize, sink: &mut impl Sink) -> Option<Literal> {
        if count > self.inputs.len() {
            return None;
        }
        self.root.count_up_to(count, &self.inputs, sink);
        self.root.outputs.get(count.checked_sub(1)?).copied()
    }
}

impl Node {
    fn new(all: &[Literal], inputs: Range<usize>) -> Self {
        if inputs.len() == 1 {
            return Self { outputs: vec![all[inputs.start]], inputs, halves: None };
        }
        let middle = inputs.start + inputs.len() / 2;
        let halves = Box::new([Self::new(all, inputs.start..middle), Self::new(all, middle..inputs.end)]);
        Self { inputs, halves: Some(halves), outputs: Vec::new() }
    }

    fn count_up_to(&mut self, bound: usize, all: &[Literal], sink: &mut impl Sink) {
        let Some([left, right]) = self.halves.as_deref_mut() else { return };
        left.count_up_to(bound, all, sink);
        right.count_up_to(bound, all, sink);
        for count in self.outputs.len() + 1..=bound.min(self.inputs.len()) {
            let variable = sink.variable();
            sink.explain(Reason::AtLeast { variable, count, inputs: &all[self.inputs.clone()] });
            self.outputs.push(variable);
            for on_left in count.saturating_sub(right.outputs.len())..=count.min(left.outputs.len()) {
                let premise = |half: &Node, needed: usize| needed.checked_sub(1).map(|index| -half.outputs[index]);
                let clause: Vec<Literal> = [premise(left, on_left), premise(right, count - on_left), Some(variable)]
                    .into_iter()
                    .flatten()
                    .collect();
                sink.clause(&clause);
            }
        }
    }
}
