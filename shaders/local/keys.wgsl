// Pairs each point's key with its index, and counts the points in each bin. Follows sites.wgsl.

@group(0) @binding(1) var<storage, read> positions: array<vec2i>;
@group(0) @binding(2) var<storage, read_write> pairs: array<vec2u>;
@group(0) @binding(3) var<storage, read_write> counts: array<atomic<u32>>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let i = itemIndex(at);
  if (i >= lattice.pointCount) { return; }
  let key = keyOf(siteOf(positions[i]));
  pairs[i] = vec2u(key, i);
  atomicAdd(&counts[key >> lattice.binLevel], 1u);
}
