// Reads some rows of one level of the pyramid. Only cells that may hold points are stored; a cell's rank
// counts the stored cells before it.
struct Level { width: i32, firstRow: i32, endRow: i32 }

@group(0) @binding(1) var<uniform> level: Level;
@group(0) @binding(2) var<storage, read> ranks: array<u32>;
@group(0) @binding(3) var<storage, read> moments: array<Packed>;

// Where a cell is in `moments`, or −1 if it is empty.
fn slotOf(cell: vec2i) -> i32 {
  if (cell.x < 0 || cell.x >= level.width || cell.y < level.firstRow || cell.y >= level.endRow) { return -1; }
  let index = (cell.y - level.firstRow) * level.width + cell.x;
  let slot = ranks[index] - ranks[0];
  if (ranks[index + 1] == ranks[index] || moments[slot][0].x == 0) { return -1; }
  return i32(slot);
}

fn sumsAt(slot: i32, reference: f32) -> Sums {
  if (slot < 0) { return Sums(); }
  return measuredFrom(unpack(moments[slot]), reference);
}
