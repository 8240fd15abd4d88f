// Copies the points into the order of their keys. Follows sites.wgsl.

@group(0) @binding(1) var<storage, read> pairs: array<vec2u>;
@group(0) @binding(2) var<storage, read> givenPositions: array<vec2i>;
@group(0) @binding(3) var<storage, read> givenValues: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> keys: array<u32>;
@group(0) @binding(5) var<storage, read_write> positions: array<vec2i>;
// Height and weight.
@group(0) @binding(6) var<storage, read_write> values: array<vec2f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let i = itemIndex(at);
  if (i == lattice.pointCount) { keys[i] = 1u << (lattice.bits.x + lattice.bits.y); }
  if (i >= lattice.pointCount) { return; }
  let pair = pairs[i];
  keys[i] = pair.x;
  positions[i] = givenPositions[pair.y];
  values[i] = givenValues[pair.y];
}
