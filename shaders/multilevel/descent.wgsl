// One level of the descent: each cell blends its parents' cubics, and corrects that prior by its window.
// The cubics, and their parents, reach `border` cells beyond the tile, which their widths include. Those in the
// block from (left, bottom) to (right, top) are bounded even where there are points.
struct Params { border: i32, width: i32, count: i32, parentWidth: i32, left: i32, bottom: i32, right: i32, top: i32 }
struct Ridge { stiffness: f32, productRule: f32, perHeight: f32, lowest: f32, highest: f32, margin: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(3) var<uniform> levelRidge: Ridge;
@group(0) @binding(4) var<storage, read> parents: array<Cubic>;
@group(0) @binding(5) var<storage, read_write> cubics: array<Cubic>;

fn parentAt(i: i32, j: i32) -> Cubic {
  return parents[(j + params.border) * params.parentWidth + i + params.border];
}

fn priorOf(cell: vec2i) -> Cubic {
  let near = cell >> vec2u(1);
  let side = 2 * (cell & vec2i(1)) - 1;
  let far = near + side;
  let rule = levelRidge.productRule;
  let nearColumn = blend(parentAt(near.x, near.y), parentAt(near.x, far.y), f32(side.y), rule);
  let farColumn = blend(parentAt(far.x, near.y), parentAt(far.x, far.y), f32(side.y), rule);
  return blend(nearColumn, farColumn, f32(side.x), rule);
}

fn slotsInColumn(i: i32, j: i32) -> vec3i {
  return vec3i(slotOf(vec2i(i, j - 1)), slotOf(vec2i(i, j)), slotOf(vec2i(i, j + 1)));
}

fn columnOf(slots: vec3i, reference: f32) -> Sums {
  return widen(sumsAt(slots.x, reference), sumsAt(slots.y, reference), sumsAt(slots.z, reference));
}

fn bound(c: Cubic, ridge: Ridge) -> Cubic {
  let limit = clamp(c[0], ridge.lowest, ridge.highest);
  let excess = (c[0] - limit) / ridge.margin;
  let kept = select(inverseSqrt(1 + excess * excess), 1, excess == 0);
  let s = kept * kept * kept;
  let height = limit + kept * (c[0] - limit);
  return Cubic(height, s * c[1], s * c[2], s * c[3], s * c[4], s * c[5], s * c[6], s * c[7], s * c[8], s * c[9]);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let item = i32(itemIndex(at));
  if (item >= params.count) { return; }
  let cell = vec2i(item % params.width, item / params.width) - params.border;
  var cubic = priorOf(cell);

  let left = slotsInColumn(cell.x - 1, cell.y);
  let middle = slotsInColumn(cell.x, cell.y);
  let right = slotsInColumn(cell.x + 1, cell.y);
  if (all(max(max(left, middle), right) < vec3i(0))) {
    cubics[item] = bound(cubic, levelRidge);
    return;
  }
  let reference = cubic[0];
  let window = widen(columnOf(left, reference), columnOf(middle, reference), columnOf(right, reference));
  cubic[0] = 0;
  cubic = correct(cubic, window, levelRidge.stiffness, levelRidge.perHeight);
  cubic[0] += reference;
  if (all(cell >= vec2i(params.left, params.bottom)) && all(cell < vec2i(params.right, params.top))) {
    cubic = bound(cubic, levelRidge);
  }
  cubics[item] = cubic;
}
