// One round of the election in src/core/scattered/local/leaders.ts. A site may hold millions of points, so it
// is a tournament: each heat of HEAT entrants, `stride` apart, moves its winner to the front. Follows bins.wgsl.

struct Params { stride: u32 }

@group(0) @binding(3) var<uniform> params: Params;
@group(0) @binding(4) var<storage, read_write> positions: array<vec2i>;
@group(0) @binding(5) var<storage, read_write> values: array<vec2f>;
// For each winner, the mean height and the summed squared weight of the points at its position.
@group(0) @binding(6) var<storage, read_write> pools: array<vec2f>;

fn poolOf(i: u32) -> vec2f {
  if (params.stride > 1u) { return pools[i]; }
  return vec2f(values[i].x, values[i].y * values[i].y);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let first = itemIndex(at);
  if (first >= lattice.pointCount || isAlone(first)) { return; }
  let key = keys[first];
  let place = first - firstFrom(key);
  if (place % (HEAT * params.stride) != 0u) { return; }

  var leader = first;
  var pool = poolOf(first);
  let end = min(first + HEAT * params.stride, lattice.pointCount);
  for (var rival = first + params.stride; rival < end && keys[rival] == key; rival += params.stride) {
    let order = positions[rival] - positions[leader];
    let other = poolOf(rival);
    if (all(order == vec2i(0))) {
      pool.y += other.y;
      pool.x += (other.y / pool.y) * (other.x - pool.x);
      if (values[rival].y > values[leader].y) { leader = rival; }
    } else if (order.x < 0 || (order.x == 0 && order.y < 0)) {
      leader = rival;
      pool = other;
    }
  }
  let position = positions[leader];
  let value = values[leader];
  positions[leader] = positions[first];
  values[leader] = values[first];
  positions[first] = position;
  values[first] = value;
  pools[first] = pool;
}
