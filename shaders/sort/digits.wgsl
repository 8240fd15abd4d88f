// One pass of a radix sort of (key, index) pairs. A workgroup owns a block of pairs, which its lanes read side by
// side, and one counter for each digit.

struct Params { count: u32, blocks: u32, shift: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> pairs: array<vec2u>;
// All the blocks' counters for digit 0, then for digit 1…: their prefix sums are the places in sorted order.
@group(0) @binding(2) var<storage, read_write> counters: array<u32>;

fn digitOf(pair: vec2u) -> u32 {
  return (pair.x >> params.shift) % DIGITS;
}

fn blockLength(block: u32) -> u32 {
  return min(BLOCK, params.count - block * BLOCK);
}
