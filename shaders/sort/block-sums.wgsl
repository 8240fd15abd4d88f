// The way up a prefix sum: the total of each block of values.

struct Params { count: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> values: array<u32>;
@group(0) @binding(2) var<storage, read_write> sums: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let block = itemIndex(at);
  let first = block * BLOCK;
  if (first >= params.count) { return; }
  var sum = 0u;
  for (var i = first; i < min(first + BLOCK, params.count); i++) { sum += values[i]; }
  sums[block] = sum;
}
