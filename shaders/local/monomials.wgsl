// The basis of src/core/scattered/local/monomials.ts: 1, s, t, s², st, t²… in whitened coordinates.

struct Basis { mean: vec2f, scale: vec2f, shear: f32 }

alias Terms = array<f32, TERMS>;

fn termCount(degree: u32) -> u32 {
  return ((degree + 1u) * (degree + 2u)) >> 1u;
}

// `spread` is the covariance: uu, uv, vv.
fn whitening(mean: vec2f, spread: vec3f) -> Basis {
  let padding = VARIANCE_SHARE * (spread.x + spread.z) + LEAST_VARIANCE;
  let shear = spread.y / (spread.x + padding);
  return Basis(mean, inverseSqrt(vec2f(spread.x, spread.z - shear * spread.y) + padding), shear);
}

fn whiten(basis: Basis, point: vec2f) -> vec2f {
  let centred = point - basis.mean;
  return vec2f(centred.x, centred.y - basis.shear * centred.x) * basis.scale;
}

// The whitened vertices A, B and C of a cell's triangle, as in src/core/triangular/mesh.ts.
fn whitenTriangle(basis: Basis, side: u32, cell: vec2f) -> mat3x2f {
  let corners = (vec2u(side, side + 1u).xxyy + vec4u(1u, 0u, 1u, 0u)) & vec4u(2u);
  let ends = vec4f(corners) / 2.0 + cell.xyxy;
  return mat3x2f(whiten(basis, ends.xy), whiten(basis, ends.zw), whiten(basis, cell + 0.5));
}

// Bernstein coefficient (order − row, row − k, k) of each monomial: its blossom at that many copies of A, B
// and C. Blossoms at n vertices are averages of those at n − 1.
fn blossoms(triangle: mat3x2f, order: u32, row: u32, k: u32) -> Terms {
  var terms: Terms;
  terms[0] = 1.0;
  for (var n = 1u; n <= order; n++) {
    let vertex = select(select(triangle[0], triangle[1], n <= row), triangle[2], n <= k);
    terms = addVertex(terms, vertex, f32(n));
  }
  return terms;
}
