//! Many short lists of numbers in one block of memory.

use std::ops::Index;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lists {
    /// One more than there are lists.
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl Lists {
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn total_length(&self) -> usize {
        self.items.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> + Clone {
        self.starts.array_windows().map(|&[start, end]| &self.items[start..end])
    }

    pub fn get_mut(&mut self, list: usize) -> &mut [u32] {
        &mut self.items[self.starts[list]..self.starts[list + 1]]
    }

    /// For each number below `count`, the lists that have it, in order.
    pub fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        for &item in &self.items {
            starts[item as usize + 1] += 1;
        }
        for item in 0..count {
            starts[item + 1] += starts[item];
        }
        let mut next = starts.clone();
        let mut items = vec![0; self.items.len()];
        for (number, list) in (0..).zip(self.iter()) {
            for &item in list {
                items[next[item as usize]] = number;
                next[item as usize] += 1;
            }
        }
        Self { starts, items }
    }
}

impl Index<usize> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, list: usize) -> &[u32] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}
