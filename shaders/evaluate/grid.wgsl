// Evaluates a surface at a run of grid nodes, x fastest, that may start anywhere in a row. Needs store.wgsl.
// An invocation walks down STRIP nodes of one column, so that neighbouring invocations store side by side.

struct Params {
  width: u32,
  firstColumn: u32,
  firstRowPlace: u32,
  count: u32,
}

@group(0) @binding(0) var<uniform> params: Params;
// The columns of the run, starting with its first and wrapping around, and then its rows.
@group(0) @binding(1) var<storage, read> places: array<Place>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let strip = itemIndex(at) / params.width;
  let column = itemIndex(at) - strip * params.width;
  var i = strip * STRIP * params.width + column;
  if (i >= params.count) { return; }
  let x = places[column];
  var row = params.firstRowPlace + strip * STRIP + u32(params.firstColumn + column >= params.width);
  let end = min(i + STRIP * min(params.width, params.count), params.count);
  var y = places[row];
  while (i < end) {
    let piece = y.piece;
    enter(x, y);
    while ((i < end) & (y.piece == piece)) {
      evaluateAndStore(i, x, y);
      i += params.width;
      row++;
      y = places[min(row, arrayLength(&places) - 1u)];
    }
  }
}
