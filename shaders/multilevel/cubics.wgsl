// The cubics, and their parents, reach `border` cells beyond the tile, which their widths include. Those in the
// block from (left, bottom) to (right, top) are bounded even where there are points.
struct Params { border: i32, width: i32, count: i32, parentWidth: i32, left: i32, bottom: i32, right: i32, top: i32 }
struct Ridge { stiffness: f32, productRule: f32, perHeight: f32, lowest: f32, highest: f32, margin: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(3) var<uniform> levelRidge: Ridge;
@group(0) @binding(5) var<storage, read_write> cubics: array<Cubic>;

fn cellOf(item: i32) -> vec2i {
  return vec2i(item % params.width, item / params.width) - params.border;
}

fn isBounded(cell: vec2i) -> bool {
  return all(cell >= vec2i(params.left, params.bottom)) && all(cell < vec2i(params.right, params.top));
}

fn slotsInColumn(i: i32, j: i32) -> vec3i {
  return vec3i(slotOf(vec2i(i, j - 1)), slotOf(vec2i(i, j)), slotOf(vec2i(i, j + 1)));
}

fn isEmpty(left: vec3i, middle: vec3i, right: vec3i) -> bool {
  return all(max(max(left, middle), right) < vec3i(0));
}

fn bound(c: Cubic, ridge: Ridge) -> Cubic {
  let limit = clamp(c[0], ridge.lowest, ridge.highest);
  let excess = (c[0] - limit) / ridge.margin;
  let kept = select(inverseSqrt(1 + excess * excess), 1, excess == 0);
  let s = kept * kept * kept;
  let height = limit + kept * (c[0] - limit);
  return Cubic(height, s * c[1], s * c[2], s * c[3], s * c[4], s * c[5], s * c[6], s * c[7], s * c[8], s * c[9]);
}
