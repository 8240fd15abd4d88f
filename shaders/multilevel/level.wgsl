// Reads the moments of a block of cells, x fastest. Cells are counted from the corner of the tile.
struct Level { left: i32, bottom: i32, width: i32, height: i32 }

@group(0) @binding(1) var<uniform> level: Level;
@group(0) @binding(2) var<storage, read> moments: array<Packed>;

// Where a cell is in `moments`, or −1 if it is empty.
fn slotOf(cell: vec2i) -> i32 {
  let at = cell - vec2i(level.left, level.bottom);
  if (any(at < vec2i(0)) || any(at >= vec2i(level.width, level.height))) { return -1; }
  let slot = at.y * level.width + at.x;
  return select(-1, slot, moments[slot][0].x != 0);
}

fn sumsAt(slot: i32, reference: f32) -> Sums {
  if (slot < 0) { return Sums(); }
  return measuredFrom(unpack(moments[slot]), reference);
}
