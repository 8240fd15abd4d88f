// One level of the descent: each cell blends its parents' cubics, and corrects that prior by its window.
@group(0) @binding(4) var<storage, read> parents: array<Cubic>;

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

fn columnOf(slots: vec3i, reference: f32) -> Sums {
  return widen(sumsAt(slots.x, reference), sumsAt(slots.y, reference), sumsAt(slots.z, reference));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let item = i32(itemIndex(at));
  if (item >= params.count) { return; }
  let cell = cellOf(item);
  var cubic = priorOf(cell);

  let left = slotsInColumn(cell.x - 1, cell.y);
  let middle = slotsInColumn(cell.x, cell.y);
  let right = slotsInColumn(cell.x + 1, cell.y);
  if (isEmpty(left, middle, right)) {
    cubics[item] = bound(cubic, levelRidge);
    return;
  }
  let reference = cubic[0];
  let window = widen(columnOf(left, reference), columnOf(middle, reference), columnOf(right, reference));
  cubic[0] = 0;
  cubic = correct(cubic, window, levelRidge.stiffness, levelRidge.perHeight);
  cubic[0] += reference;
  if (isBounded(cell)) { cubic = bound(cubic, levelRidge); }
  cubics[item] = cubic;
}
