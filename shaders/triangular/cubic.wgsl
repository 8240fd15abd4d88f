// A C¹ cubic from the four nodes of its cell. src/core/triangular/cubic.ts has the figure and the names.

fn cellJet(node: u32, uv: vec2f) -> Jet {
  let centred = uv - 0.5;
  let swapped = abs(centred.x) > abs(centred.y);
  let turned = select(centred, centred.yx, swapped);
  let flipped = turned.y > 0;
  let inward = select(1.0, -1.0, flipped);
  let st = 0.5 + turned * vec2f(1, inward);

  let rowLength = 5 * spline.nodesPerRow;
  let along = select(5, rowLength, swapped);
  let across = select(rowLength, 5, swapped);
  let origin = 5 * node;
  let A = origin + select(0, across, flipped);
  let D = origin + select(across, 0, flipped);
  let B = A + along;
  let E = D + along;
  let stepS = select(1u, 2u, swapped);
  let stepT = 3 - stepS;

  // Heights count from A, so b300 is zero.
  let base = nodes[A];
  let b030 = nodes[B] - base;
  let heightD = nodes[D] - base;
  let heightE = nodes[E] - base;
  let b210 = nodes[A + stepS];
  let b120 = b030 - nodes[B + stepS];
  let aboveA = inward * nodes[A + stepT];
  let aboveB = b030 + inward * nodes[B + stepT];
  let near = 0.5 * (b210 + b120) + inward * nodes[A + stepS + 2];
  let far = 0.5 * (heightD + nodes[D + stepS] + heightE - nodes[E + stepS]) - inward * nodes[D + stepS + 2];
  let left = 0.5 * (aboveA + heightD - inward * nodes[D + stepT]) + nodes[origin + stepT + 2];
  let right = 0.5 * (aboveB + heightE - inward * nodes[E + stepT]) - nodes[origin + along + stepT + 2];
  let b201 = 0.5 * (b210 + aboveA);
  let b021 = 0.5 * (b120 + aboveB);
  let b102 = 0.5 * (near + left);
  let b012 = 0.5 * (near + right);
  let b003 = 0.25 * (near + far + left + right);

  // De Casteljau's algorithm. The quadratic's coefficients form a symmetric matrix with columns qa, qb, qc.
  let abc = vec3f(1 - st.x - st.y, st.x - st.y, 2 * st.y);
  let qa = abc * mat3x3f(0, b210, b201, b210, b120, near, b201, near, b102);
  let qb = vec3f(qa.y, abc * mat2x3f(b120, b030, b021, near, b021, b012));
  let qc = vec3f(qa.z, qb.z, dot(abc, vec3f(b102, b012, b003)));
  let quadratic = mat3x3f(qa, qb, qc);
  let plane = quadratic * abc;

  var jet: Jet;
  jet.value = base + dot(plane, abc);
  // The directions of x and y in barycentric coordinates.
  let alongS = vec3f(-1, 1, 0);
  let alongT = inward * vec3f(-1, -1, 2);
  let x = select(alongS, alongT, swapped);
  let y = select(alongT, alongS, swapped);
  if (DERIVATIVES >= 1) {
    jet.dx = 3 * dot(plane, x);
    jet.dy = 3 * dot(plane, y);
  }
  if (DERIVATIVES >= 2) {
    jet.dxx = 6 * dot(quadratic * x, x);
    jet.dxy = 6 * dot(quadratic * x, y);
    jet.dyy = 6 * dot(quadratic * y, y);
  }
  return jet;
}
