// Sums each block of BLOCK sorted points that lies within one cell, so that a crowded cell is shared out.
@group(0) @binding(7) var<storage, read_write> blocks: array<Packed>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let block = itemIndex(at);
  let start = block * BLOCK;
  if (start + BLOCK > params.count || sorted[start].cell != sorted[start + BLOCK - 1].cell) { return; }
  let reference = heightAt(start);
  blocks[block] = pack(Moments(sumRun(start, start + BLOCK, reference), reference));
}
