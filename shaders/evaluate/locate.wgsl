// Finds the polynomial piece that holds a coordinate. Needs float64.wgsl, and the constant LEFT: whether a
// query exactly on a break belongs to the piece before it.

// An interval that starts at a float64 and has the width 2^scale / reciprocal.
struct Stretch {
  start: vec2u,
  reciprocal: f32,
  scale: i32,
}

// The pieces of x, then those of y.
@group(0) @binding(1) var<storage, read> stretches: array<Stretch>;

struct Axis {
  whole: Stretch,
  // Where its pieces start in `stretches`, and how many there are.
  pieces: vec2u,
  // How far a piece's index can lie below and above the one it would have if all were equally wide.
  drift: vec2f,
}

fn axisFrom(whole: vec4u, pieces: vec2u, drift: vec2f) -> Axis {
  return Axis(Stretch(whole.xy, bitcast<f32>(whole.z), i32(whole.w)), pieces, drift);
}

fn shareOf(stretch: Stretch, x: vec2u) -> f32 {
  return difference(x, stretch.start, stretch.scale) * stretch.reciprocal;
}

fn locate(axis: Axis, x: vec2u) -> Place {
  // Even spacing leaves one candidate, and no search, for all but the queries next to a break.
  let count = f32(axis.pieces.y);
  let guess = clamp(shareOf(axis.whole, x), 0.0, 1.0) * count;
  let bracket = min(vec2u(max(guess + axis.drift, vec2f())), vec2u(axis.pieces.y - 1u)) + axis.pieces.x;
  var low = bracket.x;
  var high = bracket.y;
  let query = rank(x);
  while (low < high) {
    let middle = (low + high + 1u) >> 1u;
    let start = rank(stretches[middle].start);
    let reached = select(!ranksBelow(query, start), ranksBelow(start, query), LEFT);
    low = select(low, middle, reached);
    high = select(middle - 1u, high, reached);
  }
  let piece = stretches[low];
  let rate = piece.reciprocal / axis.whole.reciprocal * powerOfTwo(axis.whole.scale - piece.scale);
  return Place(low - axis.pieces.x, shareOf(piece, x), rate, u32(isFinite64(x)));
}
