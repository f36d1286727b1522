//! What a class of targets costs, whole or in parts: the sum of the distances to the centre of each.

/// One class, with the distances between its members side by side.
#[derive(Default)]
pub(super) struct Class {
    gaps: Vec<u16>,
    /// For each member, the sum of its distances to all, to those that are left, and to those of one part.
    to_all: Vec<u32>,
    to_rest: Vec<u32>,
    to_part: Vec<u32>,
    others: Vec<(u32, usize)>,
}

impl Class {
    /// Returns its cost.
    pub fn fill(&mut self, members: &[usize], gaps: &[Vec<u16>]) -> u64 {
        self.gaps.clear();
        for &member in members {
            self.gaps.extend(members.iter().map(|&other| gaps[member][other]));
        }
        self.to_all.clear();
        self.to_all.extend(
            self.gaps.chunks_exact(members.len()).map(|row| row.iter().map(|&gap| u32::from(gap)).sum::<u32>()),
        );
        self.to_all.iter().copied().min().unwrap_or(0).into()
    }

    /// Members with equal keys stay together. The sums of the part that is likely the largest are what the others leave.
    pub fn cost_of_parts(&mut self, keys: &[u32]) -> u64 {
        let (mut commonest, mut lead) = (0, 0);
        for &key in keys {
            commonest = if lead == 0 { key } else { commonest };
            lead += if key == commonest { 1 } else { -1 };
        }
        self.others.clear();
        self.others.extend(keys.iter().copied().zip(0..).filter(|&(key, _)| key != commonest));
        self.others.sort_unstable();
        self.to_rest.clone_from(&self.to_all);
        let mut cost = 0;
        for part in self.others.chunk_by(|a, b| a.0 == b.0) {
            self.to_part.clear();
            self.to_part.extend(part.iter().map(|&(_, member)| self.to_rest[member]));
            for &(_, member) in part {
                for (sum, &gap) in self.to_rest.iter_mut().zip(&self.gaps[member * keys.len()..]) {
                    *sum -= u32::from(gap);
                }
            }
            let sums = part.iter().zip(&self.to_part).map(|(&(_, member), before)| before - self.to_rest[member]);
            cost += u64::from(sums.min().unwrap_or(0));
        }
        let rest = keys.iter().zip(&self.to_rest).filter(|&(&key, _)| key == commonest);
        cost + u64::from(rest.map(|(_, &sum)| sum).min().unwrap_or(0))
    }
}
