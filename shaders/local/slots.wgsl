// The triangles of one batch, in the layout of src/core/triangular/layout.ts.

struct Batch {
  cells: vec2i,
  fitsPerRow: u32,
  firstSlot: u32,
  slotCount: u32,
}

@group(0) @binding(10) var<uniform> batch: Batch;

struct Slot {
  // The nearest cell of the domain, whose points are used, and the way from there to the triangle's own.
  home: vec2i,
  offset: vec2i,
  side: u32,
  used: bool,
}

fn slotAt(item: u32) -> Slot {
  let row = (batch.firstSlot + item) / batch.fitsPerRow;
  let slot = (batch.firstSlot + item) % batch.fitsPerRow;
  let column = select(2u * slot + (row & 1u), slot >> 2u, AVERAGED);
  let cell = vec2i(vec2u(column, row)) - BORDER;
  let home = clamp(cell, vec2i(0), batch.cells - 1);
  return Slot(home, cell - home, select(WEST, slot & 3u, AVERAGED), cell.x < batch.cells.x + BORDER);
}

// Triangles are interleaved, so that neighbouring invocations touch neighbouring samples.
fn sampleIndex(item: u32, k: u32) -> u32 {
  return k * batch.slotCount + item;
}
