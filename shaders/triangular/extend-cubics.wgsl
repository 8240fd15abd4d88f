// The C¹ extension of one cubic a cell, one node an invocation. `extendCubicNode` is the unrolled stencil,
// from src/codegen/stencil.ts.

// Five pairs to a cubic.
@group(0) @binding(2) var<storage, read> fits: array<vec2f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let item = itemIndex(at);
  let row = item / params.nodesPerRow;
  let i = item - row * params.nodesPerRow;
  if (row >= params.rowCount) { return; }

  let rows = (params.firstFitRow + row + vec3u(0, 1, 2)) * (params.fitRowLength / 2) + 5 * i;
  let last = vec2(i + 1 == params.nodesPerRow, params.firstRow + row == params.lastRow);
  extendCubicNode(rows, nodeStart(i, row), last);
}
