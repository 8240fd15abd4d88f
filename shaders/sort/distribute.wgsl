// Moves each pair to the place that the prefix sums have reserved for it. Follows digits.wgsl.
// Each pair sets its own bit in a set for its digit. The bits before it count the equal digits before it, so the
// sort is stable in whatever order the atomics run.

@group(0) @binding(3) var<storage, read_write> sorted: array<vec2u>;

const WORDS = BLOCK / 32;

// The first word of every digit's set, then the second…
var<workgroup> members: array<atomic<u32>, WORDS * DIGITS>;
// Where the first member of each word goes.
var<workgroup> places: array<u32, WORDS * DIGITS>;

fn wordOf(i: u32, pair: vec2u) -> u32 {
  return i / 32u * DIGITS + digitOf(pair);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(group: Group, @builtin(local_invocation_index) lane: u32) {
  let block = groupIndex(group.id, group.counts);
  if (block >= params.blocks) { return; }
  for (var i = lane; i < blockLength(block); i += WORKGROUP_SIZE) {
    atomicOr(&members[wordOf(i, pairs[block * BLOCK + i])], 1u << (i % 32u));
  }
  workgroupBarrier();
  if (lane < DIGITS) {
    var place = counters[lane * params.blocks + block];
    for (var word = lane; word < WORDS * DIGITS; word += DIGITS) {
      places[word] = place;
      place += countOneBits(atomicLoad(&members[word]));
    }
  }
  workgroupBarrier();
  for (var i = lane; i < blockLength(block); i += WORKGROUP_SIZE) {
    let pair = pairs[block * BLOCK + i];
    let word = wordOf(i, pair);
    let earlier = atomicLoad(&members[word]) & ((1u << (i % 32u)) - 1u);
    sorted[places[word] + countOneBits(earlier)] = pair;
  }
}
