// Evaluates a spline at scattered queries, one to an invocation. Needs locate.wgsl and store.wgsl.

// The outside policies, for the constant POLICY.
const GIVE_NAN = 0;
const CLAMP = 1;
const EXTRAPOLATE = 2;

// For each axis: `ends` is the domain and `slack` the domain widened by rounding, as two float64.
struct Params {
  wholeX: vec4u, endsX: vec4u, slackX: vec4u, piecesX: vec2u, driftX: vec2f,
  wholeY: vec4u, endsY: vec4u, slackY: vec4u, piecesY: vec2u, driftY: vec2f,
  // The index of this dispatch's first query in the whole call.
  first: u32,
  count: u32,
}

struct Tally {
  below: atomic<u32>,
  above: atomic<u32>,
  // The complement of the first index outside, so that a cleared buffer means none.
  earliest: atomic<u32>,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read> xs: array<u32>;
@group(0) @binding(3) var<storage, read> ys: array<u32>;
@group(0) @binding(4) var<storage, read_write> tally: Tally;

struct Screened {
  x: vec2u,
  below: bool,
  above: bool,
}

fn screen(x: vec2u, ends: vec4u, slack: vec4u) -> Screened {
  let query = rank(x);
  let below = ranksBelow(query, rank(slack.xy));
  let above = ranksBelow(rank(slack.zw), query);
  let raised = select(x, ends.xy, ranksBelow(query, rank(ends.xy)));
  let clamped = select(raised, ends.zw, ranksBelow(rank(ends.zw), query));
  return Screened(select(clamped, x, POLICY == EXTRAPOLATE && (below || above)), below, above);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let i = itemIndex(at);
  if (i >= params.count) { return; }

  var givenX: vec2u;
  var givenY: vec2u;
  if (FLOAT32) { givenX = widen(xs[i]); } else { givenX = vec2u(xs[2u * i], xs[2u * i + 1u]); }
  let x = screen(givenX, params.endsX, params.slackX);
  var placeX = locate(axisFrom(params.wholeX, params.piecesX, params.driftX), x.x);
  var y: Screened;
  var placeY = Place(0u, 0.0, 1.0, 1u);
  if (AXES == 2) {
    if (FLOAT32) { givenY = widen(ys[i]); } else { givenY = vec2u(ys[2u * i], ys[2u * i + 1u]); }
    y = screen(givenY, params.endsY, params.slackY);
    placeY = locate(axisFrom(params.wholeY, params.piecesY, params.driftY), y.x);
  }

  let nan = isNan64(givenX) || isNan64(givenY);
  let outside = !nan && (x.below || x.above || y.below || y.above);
  if (nan || (outside && POLICY == GIVE_NAN)) { placeX.valid = 0u; }
  if (outside && output.tile.x == 0u) {
    if (x.below) { atomicAdd(&tally.below, 1u); } else { atomicAdd(&tally.above, 1u); }
    atomicMax(&tally.earliest, ~(params.first + i));
  }
  evaluateAndStore(i, placeX, placeY);
}
