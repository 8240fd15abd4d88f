// The way up a prefix sum: the total of each block of values, one block to a workgroup.

struct Params { count: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> values: array<u32>;
@group(0) @binding(2) var<storage, read_write> sums: array<u32>;

var<workgroup> total: atomic<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(group: Group, @builtin(local_invocation_index) lane: u32) {
  let block = groupIndex(group.id, group.counts);
  let first = block * BLOCK;
  if (first >= params.count) { return; }
  var sum = 0u;
  for (var i = first + lane; i < min(first + BLOCK, params.count); i += WORKGROUP_SIZE) { sum += values[i]; }
  atomicAdd(&total, sum);
  workgroupBarrier();
  if (lane == 0u) { sums[block] = atomicLoad(&total); }
}
