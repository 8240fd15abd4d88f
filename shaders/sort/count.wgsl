// Counts the digits in each block. Follows digits.wgsl.

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let block = itemIndex(at);
  if (block >= params.blocks) { return; }
  for (var i = block * BLOCK; i < blockEnd(block); i++) { advance(pairs[i], block); }
}
