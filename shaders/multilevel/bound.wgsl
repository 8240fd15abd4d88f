// Bounds the cubics of a coarse level as one finer level would: see `boundAsFiner` in the core.
@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let item = i32(itemIndex(at));
  if (item >= params.count) { return; }
  let cell = cellOf(item);
  let inVoid = isEmpty(slotsInColumn(cell.x - 1, cell.y), slotsInColumn(cell.x, cell.y), slotsInColumn(cell.x + 1, cell.y));
  if (inVoid || isBounded(cell)) { cubics[item] = bound(cubics[item], levelRidge); }
}
