// One pass of a radix sort of (key, index) pairs. An invocation owns a block of pairs and one counter for each
// digit, so it needs no atomics and equal keys keep their order.

struct Params { count: u32, blocks: u32, shift: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> pairs: array<vec2u>;
// All the blocks' counters for digit 0, then for digit 1…: their prefix sums are the places in sorted order.
@group(0) @binding(2) var<storage, read_write> counters: array<u32>;

// Returns the counter for a pair of `block`, and adds one to it.
fn advance(pair: vec2u, block: u32) -> u32 {
  let at = ((pair.x >> params.shift) % DIGITS) * params.blocks + block;
  let value = counters[at];
  counters[at] = value + 1u;
  return value;
}

fn blockEnd(block: u32) -> u32 {
  return min((block + 1u) * BLOCK, params.count);
}
