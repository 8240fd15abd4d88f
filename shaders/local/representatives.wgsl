// One round of src/core/scattered/local/representatives.ts. A site may hold millions of points, so it is a tree
// reduction: each group of FAN_IN points, `stride` apart, moves its least to the front. Follows bins.wgsl.

struct Params { stride: u32 }

@group(0) @binding(3) var<uniform> params: Params;
@group(0) @binding(4) var<storage, read_write> positions: array<vec2i>;
@group(0) @binding(5) var<storage, read_write> values: array<vec2f>;
// For each group's least, the mean height and the summed squared weight of the points at its position.
@group(0) @binding(6) var<storage, read_write> means: array<vec2f>;

fn meanOf(i: u32) -> vec2f {
  if (params.stride > 1u) { return means[i]; }
  return vec2f(values[i].x, values[i].y * values[i].y);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let first = itemIndex(at);
  if (first >= lattice.pointCount || isAlone(first)) { return; }
  let key = keys[first];
  let place = first - firstFrom(key);
  if (place % (FAN_IN * params.stride) != 0u) { return; }

  var least = first;
  var mean = meanOf(first);
  let end = min(first + FAN_IN * params.stride, lattice.pointCount);
  for (var next = first + params.stride; next < end && keys[next] == key; next += params.stride) {
    let order = positions[next] - positions[least];
    let other = meanOf(next);
    if (all(order == vec2i(0))) {
      mean.y += other.y;
      mean.x += (other.y / mean.y) * (other.x - mean.x);
      if (values[next].y > values[least].y) { least = next; }
    } else if (order.x < 0 || (order.x == 0 && order.y < 0)) {
      least = next;
      mean = other;
    }
  }
  let position = positions[least];
  let value = values[least];
  positions[least] = positions[first];
  values[least] = values[first];
  positions[first] = position;
  values[first] = value;
  means[first] = mean;
}
