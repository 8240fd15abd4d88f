// A piece of a tensor-product surface of any degree, block by block. Follows tensor-product.wgsl.

// Four B-splines, and their first two derivatives by t.
fn weigh(start: u32, order: u32, t: f32) -> mat3x4f {
  let u = 2.0 * t - 1.0;
  var weights = mat3x4f();
  for (var k = order; k > 0u; k--) {
    weights = weights * u + mat3x4f(bases[start + k - 1u], 2.0 * weights[0], 4.0 * weights[1]);
  }
  return weights;
}

fn evaluatePiece(piece: vec2u, t: vec2f) -> Jet {
  let corner = cornerOf(piece);
  let level = levelAt(corner);
  var products = mat3x3f();
  for (var j = 0u; j < BLOCKS_Y; j++) {
    let y = weigh(spline.basesY + (piece.y * BLOCKS_Y + j) * ORDER_Y, ORDER_Y, t.y);
    for (var i = 0u; i < BLOCKS_X; i++) {
      let x = weigh((piece.x * BLOCKS_X + i) * ORDER_X, ORDER_X, t.x);
      products += transpose(blockFrom(corner + 4u * (j * spline.rowLength + i), level) * y) * x;
    }
  }
  return jetOf(level, products);
}
