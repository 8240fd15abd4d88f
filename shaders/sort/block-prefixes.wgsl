// The way down a prefix sum: each value becomes the sum of all before it, given that sum for its block.

struct Params { count: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> values: array<u32>;
@group(0) @binding(2) var<storage, read> sums: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let block = itemIndex(at);
  let first = block * BLOCK;
  if (first >= params.count) { return; }
  var sum = select(sums[block], 0u, block == 0u);
  for (var i = first; i < min(first + BLOCK, params.count); i++) {
    let value = values[i];
    values[i] = sum;
    sum += value;
  }
}
