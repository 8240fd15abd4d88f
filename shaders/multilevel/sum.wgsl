// Adds a batch of points to the moments of their cells, in a fixed order:
//
//   sorted points   · · · ·|· · · ·|· · · ·|· · · ·
//   one cell's run      start               end
//                       head│ whole blocks  │tail
@group(0) @binding(7) var<storage, read> blocks: array<Packed>;

// The first position whose cell is not below `cell`, from `start` on.
fn firstOf(cell: u32, start: u32) -> u32 {
  var low = start;
  var high = params.count;
  while (low < high) {
    let middle = (low + high) / 2;
    if (sorted[middle].cell < cell) { low = middle + 1; } else { high = middle; }
  }
  return low;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let place = placeOf(itemIndex(at));
  if (!place.stored) { return; }
  let cell = place.cell.y * tile.width + place.cell.x;
  let start = firstOf(cell, 0);
  if (start == params.count || sorted[start].cell != cell) { return; }
  let end = firstOf(cell + 1, start);

  let held = unpack(tileMoments[place.slot]);
  let reference = select(heightAt(start), held.reference, held.sums[0] > 0);
  let firstBlock = (start + BLOCK - 1) / BLOCK;
  let endBlock = end / BLOCK;
  let headEnd = select(end, firstBlock * BLOCK, firstBlock < endBlock);
  var sums = sumRun(start, headEnd, reference);
  if (firstBlock < endBlock) {
    for (var block = firstBlock; block < endBlock; block++) {
      sums = addSums(sums, measuredFrom(unpack(blocks[block]), reference));
    }
    sums = addSums(sums, sumRun(endBlock * BLOCK, end, reference));
  }
  tileMoments[place.slot] = pack(Moments(addSums(held.sums, sums), reference));
}
