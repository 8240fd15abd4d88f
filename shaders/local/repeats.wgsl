// Gives the repeats of each site's representative the mean height that representatives.wgsl has found.
// Follows bins.wgsl.

@group(0) @binding(3) var<storage, read> positions: array<vec2i>;
@group(0) @binding(4) var<storage, read> means: array<vec2f>;
@group(0) @binding(5) var<storage, read_write> values: array<vec2f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let i = itemIndex(at);
  if (i >= lattice.pointCount || isAlone(i)) { return; }
  let first = firstFrom(keys[i]);
  if (all(positions[i] == positions[first])) { values[i].x = means[first].x; }
}
