// Moves the results of one window of a tiled spline to their places in the call, one number to an invocation.

struct Params {
  count: u32,
  fields: u32,
  // The places that `results` holds. Other dispatches serve the rest.
  bound: vec2u,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> window: array<u32>;
@group(0) @binding(2) var<storage, read> places: array<u32>;
@group(0) @binding(3) var<storage, read_write> results: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let i = itemIndex(at);
  if (i / params.fields >= params.count) { return; }
  let place = places[i / params.fields];
  if (place < params.bound.x || place >= params.bound.y) { return; }
  results[(place - params.bound.x) * params.fields + i % params.fields] = window[i];
}
