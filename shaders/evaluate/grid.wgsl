// Evaluates a surface at a run of grid nodes, x fastest, that may start anywhere in a row. Needs store.wgsl.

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
  let i = itemIndex(at);
  if (i >= params.count) { return; }
  let laps = i / params.width;
  let column = i - laps * params.width;
  let row = laps + u32(params.firstColumn + column >= params.width);
  evaluateAndStore(i, places[column], places[params.firstRowPlace + row]);
}
