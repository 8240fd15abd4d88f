// A Chebyshev series and its derivatives by Clenshaw's recurrence, in Reinsch's form. That works from the
// gap to the nearer end of [-1, 1], where a polynomial of degree n may be n² times steeper than its size.

struct SplineParams {
  degree: u32,
}

// For each order, the coefficients of the series and of its three derivatives. The first are halved already.
@group(0) @binding(8) var<storage, read> terms: array<vec4f>;
// For each piece of the domain: its nearer end, the signed gap from that end to its start, and its width.
@group(0) @binding(9) var<storage, read> reaches: array<vec4f>;

fn evaluatePiece(piece: vec2u, t: vec2f) -> Jet {
  let reach = reaches[piece.x];
  let end = reach.x;
  let width = reach.z;
  let gap = reach.y + width * t.x;

  var current = vec4f();
  var change = vec4f();
  for (var k = spline.degree; k > 0u; k--) {
    change = 2.0 * gap * current + (terms[k] + end * change);
    current = change + end * current;
  }
  let sums = gap * current + end * change + terms[0];

  var jet: Jet;
  jet.value = sums.x;
  jet.dx = sums.y * width;
  jet.dxx = sums.z * width * width;
  jet.dxxx = sums.w * width * width * width;
  return jet;
}
