// A tensor-product B-spline surface, in blocks of 4 × 4 coefficients. A bicubic is one block; lower degrees
// pad it with zero weights, and higher ones take more. Needs ORDER_X, ORDER_Y, BLOCKS_X and BLOCKS_Y.

struct SplineParams {
  rowLength: u32,
  // The row of coefficients at which the bound tile starts.
  firstRow: u32,
  // Where the y axis starts in `firsts` and in `bases`.
  firstsY: u32,
  basesY: u32,
}

// Fixed point, x fastest. Differences of neighbours are exact, which keeps slopes accurate on fine grids.
@group(0) @binding(8) var<storage, read> coefficients: array<i32>;
// For each piece, block and rising power of the offset: that power's coefficient in four B-splines.
@group(0) @binding(9) var<storage, read> bases: array<vec4f>;
// For each piece, the number of its first B-spline.
@group(0) @binding(10) var<storage, read> firsts: array<u32>;

const FIXED_POINT_STEP = 0x1p-29f;

// Four B-splines, and their derivatives by t.
struct Weights {
  value: vec4f,
  slope: vec4f,
  bend: vec4f,
}

fn weigh(start: u32, order: u32, t: f32) -> Weights {
  let u = 2.0 * t - 1.0;
  var value = bases[start + order - 1u];
  var slope = vec4f();
  var bend = vec4f();
  for (var k = order - 1u; k > 0u; k--) {
    bend = bend * u + slope;
    slope = slope * u + value;
    value = value * u + bases[start + k - 1u];
  }
  return Weights(value, 2.0 * slope, 8.0 * bend);
}

fn rowFrom(at: u32, level: i32) -> vec4f {
  return vec4f(vec4i(coefficients[at], coefficients[at + 1u], coefficients[at + 2u], coefficients[at + 3u]) - level);
}

fn evaluatePiece(piece: vec2u, t: vec2f) -> Jet {
  let stride = spline.rowLength;
  let corner = (firsts[spline.firstsY + piece.y] - spline.firstRow) * stride + firsts[piece.x];
  // The weights sum to 1, so a level may be taken out of the coefficients and added to the value.
  let level = coefficients[corner + stride + 1u];

  var jet: Jet;
  jet.value = f32(level) * FIXED_POINT_STEP;
  for (var j = 0u; j < BLOCKS_Y; j++) {
    let y = weigh(spline.basesY + (piece.y * BLOCKS_Y + j) * ORDER_Y, ORDER_Y, t.y);
    for (var i = 0u; i < BLOCKS_X; i++) {
      let x = weigh((piece.x * BLOCKS_X + i) * ORDER_X, ORDER_X, t.x);
      let at = corner + 4u * (j * stride + i);
      let rows = mat4x4f(
        rowFrom(at, level),
        rowFrom(at + stride, level),
        rowFrom(at + 2u * stride, level),
        rowFrom(at + 3u * stride, level),
      );
      let curve = rows * y.value;
      jet.value += dot(curve, x.value) * FIXED_POINT_STEP;
      if (DERIVATIVES == 0) { continue; }
      let slopes = rows * y.slope;
      jet.dx += dot(curve, x.slope) * FIXED_POINT_STEP;
      jet.dy += dot(slopes, x.value) * FIXED_POINT_STEP;
      if (DERIVATIVES == 1) { continue; }
      jet.dxx += dot(curve, x.bend) * FIXED_POINT_STEP;
      jet.dxy += dot(slopes, x.slope) * FIXED_POINT_STEP;
      jet.dyy += dot(rows * y.bend, x.value) * FIXED_POINT_STEP;
    }
  }
  return jet;
}
