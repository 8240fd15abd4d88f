// A piece of a tensor-product surface of degree at most 3 each way, with no loop. Follows tensor-product.wgsl.

// At a fixed x the piece is a cubic in y, and so are its derivatives by x. Down a column of a grid,
// these serve every node in the piece.
var<private> sections: mat3x4f;
var<private> sectionLevel: i32;

// 1, u, u² and u³, for the offset u from -1 to 1, and their first two derivatives by t.
fn cubicPowers(t: f32) -> mat3x4f {
  let u = 2.0 * t - 1.0;
  return mat3x4f(1, u, u * u, u * u * u, 0, 2, 4 * u, 6 * u * u, 0, 0, 8, 24 * u);
}

// Each column holds one power's coefficient in four B-splines.
fn basisFrom(at: u32, order: u32) -> mat4x4f {
  let places = at + min(vec4u(0, 1, 2, 3), vec4u(order - 1u));
  let used = vec4f(vec4u(0, 1, 2, 3) < vec4u(order));
  return mat4x4f(bases[places.x], bases[places.y] * used.y, bases[places.z] * used.z, bases[places.w] * used.w);
}

fn enterPiece(piece: vec2u, t: f32) {
  let corner = cornerOf(piece);
  let x = basisFrom(piece.x * ORDER_X, ORDER_X) * cubicPowers(t);
  let y = basisFrom(spline.basesY + piece.y * ORDER_Y, ORDER_Y);
  sectionLevel = levelAt(corner);
  let block = blockFrom(corner, sectionLevel);
  sections[0] = x[0] * block * y;
  if (DERIVATIVES >= 1) { sections[1] = x[1] * block * y; }
  if (DERIVATIVES >= 2) { sections[2] = x[2] * block * y; }
}

fn evaluatePiece(piece: vec2u, t: vec2f) -> Jet {
  return jetOf(sectionLevel, transpose(cubicPowers(t.y)) * sections);
}
