// The C¹ extension of one cubic a cell, one node an invocation. `extendCubicNode` is the unrolled stencil,
// from scripts/generators/cubic-extension.ts.

// Five pairs to a cubic.
@group(0) @binding(2) var<storage, read> fits: array<vec2f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let item = itemIndex(at);
  let row = item / params.nodesPerRow;
  let i = item - row * params.nodesPerRow;
  if (row >= params.rowCount) { return; }

  let pairsPerRow = params.fitRowLength / 2;
  let below = (params.firstFitRow + row) * pairsPerRow + 5 * i;
  let level = below + pairsPerRow;
  let isLastColumn = i + 1 == params.nodesPerRow;
  let isLastRow = params.firstRow + row == params.lastRow;
  extendCubicNode(below, level, level + pairsPerRow, nodeStart(i, row), isLastColumn, isLastRow);
}
