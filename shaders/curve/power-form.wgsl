// A B-spline curve as one polynomial for each piece, in the offset u from -1 to 1. The host makes the
// powers in float64, so every derivative keeps float32's relative accuracy. Needs the constant VECTORS.

struct SplineParams {
  firstPiece: u32,
}

// VECTORS for each piece: rising powers, padded with zeros. Up to a cubic, one load fetches a piece.
@group(0) @binding(8) var<storage, read> powers: array<vec4f>;

// One step of Horner's rule on the first four Taylor coefficients at u.
fn hornerStep(taylor: vec4f, u: f32, power: f32) -> vec4f {
  return taylor * u + vec4f(power, taylor.xyz);
}

fn fourSteps(taylor: vec4f, u: f32, four: vec4f) -> vec4f {
  return hornerStep(hornerStep(hornerStep(hornerStep(taylor, u, four.w), u, four.z), u, four.y), u, four.x);
}

fn evaluatePiece(piece: vec2u, t: vec2f) -> Jet {
  let u = 2.0 * t.x - 1.0;
  let start = (piece.x - spline.firstPiece) * VECTORS;
  var taylor = vec4f();
  if (VECTORS > 1) {
    for (var k = u32(VECTORS) - 1u; k > 0u; k--) { taylor = fourSteps(taylor, u, powers[start + k]); }
  }
  taylor = fourSteps(taylor, u, powers[start]);
  // The k-th derivative by t is k! 2^k times the k-th coefficient.
  var jet: Jet;
  jet.value = taylor.x;
  jet.dx = 2.0 * taylor.y;
  jet.dxx = 8.0 * taylor.z;
  jet.dxxx = 48.0 * taylor.w;
  return jet;
}
