// What both extension kernels share: some rows of nodes to write into a tile, from a band of local fits.

struct Params {
  nodesPerRow: u32,
  rowCount: u32,
  // The first row to write: in the spline, in `fits` and in `nodes`.
  firstRow: u32,
  firstFitRow: u32,
  firstNodeRow: u32,
  // The top row of the tile, which needs only the numbers on its own grid line.
  lastRow: u32,
  // The numbers in a row of `fits`.
  fitRowLength: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> nodes: array<f32>;

fn nodeStart(i: u32, row: u32) -> u32 {
  return ((params.firstNodeRow + row) * params.nodesPerRow + i) * NODE_LENGTH;
}
