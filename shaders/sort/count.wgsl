// Counts the digits in each block. Follows digits.wgsl.

var<workgroup> histogram: array<atomic<u32>, DIGITS>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(group: Group, @builtin(local_invocation_index) lane: u32) {
  let block = groupIndex(group.id, group.counts);
  if (block >= params.blocks) { return; }
  for (var i = lane; i < blockLength(block); i += WORKGROUP_SIZE) {
    atomicAdd(&histogram[digitOf(pairs[block * BLOCK + i])], 1u);
  }
  workgroupBarrier();
  if (lane < DIGITS) { counters[lane * params.blocks + block] = atomicLoad(&histogram[lane]); }
}
