// Moves each pair to the place that the prefix sums have reserved for it. Follows digits.wgsl.

@group(0) @binding(3) var<storage, read_write> sorted: array<vec2u>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let block = itemIndex(at);
  if (block >= params.blocks) { return; }
  for (var i = block * BLOCK; i < blockEnd(block); i++) {
    let pair = pairs[i];
    sorted[advance(pair, block)] = pair;
  }
}
