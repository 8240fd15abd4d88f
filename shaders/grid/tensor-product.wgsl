// The tables of a tensor-product B-spline surface, which is read in blocks of 4 × 4 coefficients. Zero weights
// pad the last block. `evaluatePiece` is in bicubic.wgsl for one block, and in any-degree.wgsl for more.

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

fn cornerOf(piece: vec2u) -> u32 {
  return (firsts[spline.firstsY + piece.y] - spline.firstRow) * spline.rowLength + firsts[piece.x];
}

// The weights sum to 1, so a level may be taken out of the coefficients and added to the value.
fn levelAt(corner: u32) -> i32 {
  return coefficients[corner + spline.rowLength + 1u];
}

fn rowFrom(at: u32, level: i32) -> vec4f {
  return vec4f(vec4i(coefficients[at], coefficients[at + 1u], coefficients[at + 2u], coefficients[at + 3u]) - level);
}

// Each column of the matrix is a row of the block.
fn blockFrom(at: u32, level: i32) -> mat4x4f {
  let stride = spline.rowLength;
  return FIXED_POINT_STEP * mat4x4f(
    rowFrom(at, level),
    rowFrom(at + stride, level),
    rowFrom(at + 2u * stride, level),
    rowFrom(at + 3u * stride, level),
  );
}

// `products[i][j]` is the derivative of order i in x and j in y.
fn jetOf(level: i32, products: mat3x3f) -> Jet {
  let value = f32(level) * FIXED_POINT_STEP + products[0][0];
  return Jet(value, products[1][0], products[0][1], products[2][0], products[1][1], products[0][2], 0, false);
}
