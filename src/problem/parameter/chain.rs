//! The heaviest chain of weighted cells, rising strictly in both coordinates.

/// The coordinates of a cell.
type Coordinates = (u32, u32);

/// It keeps its buffers, so that a call allocates nothing once they have grown.
#[derive(Default)]
pub(super) struct HeaviestChain {
    bucket_ends: Vec<u32>,
    /// The second coordinate and the weight of each item, by its first coordinate.
    buckets: Vec<(u32, u64)>,
    weight_at: Vec<u64>,
    cells: Vec<Cell>,
    /// A Fenwick tree over second coordinates: the heaviest chain that ends below each.
    heaviest_below: Vec<ChainEnd>,
    /// For each first coordinate, the second one of the chain's cell there, or `u32::MAX`.
    chain: Vec<u32>,
}

struct Cell {
    coordinates: Coordinates,
    /// The heaviest chain that ends here has this weight, and this cell before, by its number from 1.
    weight: u64,
    previous: u32,
}

/// A chain's weight, and the number from 1 of its last cell. The empty chain has 0 for both.
type ChainEnd = (u64, u32);

impl HeaviestChain {
    /// Finds it among the items' cells. Each coordinate is below its one of `sizes`.
    #[inline(always)]
    pub fn find(
        &mut self,
        sizes: [usize; 2],
        items: &[usize],
        cell: impl Fn(usize) -> Coordinates,
        weight: impl Fn(usize) -> u64,
    ) {
        refill(&mut self.bucket_ends, sizes[0] + 1, 0);
        for &item in items {
            self.bucket_ends[cell(item).0 as usize + 1] += 1;
        }
        for first in 1..self.bucket_ends.len() {
            self.bucket_ends[first] += self.bucket_ends[first - 1];
        }
        self.buckets.resize(items.len(), (0, 0));
        for &item in items {
            let (first, second) = cell(item);
            let end = &mut self.bucket_ends[first as usize];
            self.buckets[*end as usize] = (second, weight(item));
            *end += 1;
        }
        let last = self.sweep(sizes);
        self.trace_back(sizes[0], last);
    }

    /// Whether the chain last found has this cell.
    #[inline(always)]
    pub fn holds(&self, (first, second): Coordinates) -> bool {
        self.chain[first as usize] == second
    }

    /// Goes through the buckets in order, and returns the number of the heaviest chain's last cell.
    fn sweep(&mut self, [firsts, seconds]: [usize; 2]) -> u32 {
        refill(&mut self.weight_at, seconds, 0);
        refill(&mut self.heaviest_below, seconds + 1, (0, 0));
        self.cells.clear();
        let mut start = 0;
        let mut best: ChainEnd = (0, 0);
        for first in 0..firsts {
            let bucket = &self.buckets[start..self.bucket_ends[first] as usize];
            start += bucket.len();
            for &(second, weight) in bucket {
                self.weight_at[second as usize] += weight;
            }
            // Cells with the same first coordinate may not follow each other, so all look back before any is entered.
            let first_new = self.cells.len();
            for &(second, _) in bucket {
                let own = std::mem::take(&mut self.weight_at[second as usize]);
                if own > 0 {
                    let (weight, previous) = heaviest_below(&self.heaviest_below, second);
                    self.cells.push(Cell { coordinates: (first as u32, second), weight: weight + own, previous });
                }
            }
            for (number, cell) in (first_new as u32 + 1..).zip(&self.cells[first_new..]) {
                best = best.max((cell.weight, number));
                enter(&mut self.heaviest_below, cell.coordinates.1, (cell.weight, number));
            }
        }
        best.1
    }

    fn trace_back(&mut self, firsts: usize, mut number: u32) {
        refill(&mut self.chain, firsts, u32::MAX);
        while number > 0 {
            let cell = &self.cells[number as usize - 1];
            self.chain[cell.coordinates.0 as usize] = cell.coordinates.1;
            number = cell.previous;
        }
    }
}

fn heaviest_below(tree: &[ChainEnd], second: u32) -> ChainEnd {
    let mut heaviest = (0, 0);
    let mut index = second as usize;
    while index > 0 {
        heaviest = heaviest.max(tree[index]);
        index &= index - 1;
    }
    heaviest
}

fn enter(tree: &mut [ChainEnd], second: u32, end: ChainEnd) {
    let mut index = second as usize + 1;
    while index < tree.len() {
        tree[index] = tree[index].max(end);
        index += 1 << index.trailing_zeros();
    }
}

pub(super) fn refill<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) {
    buffer.clear();
    buffer.resize(length, value);
}
