// Repeats the triangles of one patch for every patch.

struct Params {
  first: u32,
  count: u32,
  // The vertices of one patch.
  size: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> triangles: array<u32>;
@group(0) @binding(2) var<storage, read_write> indices: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let i = itemIndex(at);
  if (i >= params.count) { return; }
  let period = arrayLength(&triangles);
  indices[i] = (params.first + i) / period * params.size + triangles[(params.first + i) % period];
}
