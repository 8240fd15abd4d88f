// Picks each triangle's points: the same ones as src/core/scattered/local/disk.ts. Follows bins.wgsl and
// slots.wgsl.

struct Params {
  centroidsX: vec4i,
  centroidsY: vec4i,
  minPoints: u32,
  maxPoints: u32,
  typicalStep: i32,
  typicalLevel: i32,
}

@group(0) @binding(3) var<uniform> params: Params;
@group(0) @binding(4) var<storage, read> positions: array<vec2i>;
@group(0) @binding(5) var<storage, read> values: array<vec2f>;
@group(0) @binding(6) var<storage, read> radii: array<u32>;
// Position in cells from the corner of the home cell, height and weight.
@group(0) @binding(7) var<storage, read_write> samples: array<vec4f>;
// The number of samples, and the outcome so far.
@group(0) @binding(8) var<storage, read_write> picks: array<vec2u>;

const EVERY_POINT = -1;

var<private> item: u32;
var<private> corner: vec2i;
var<private> centre: vec2i;
// Distances lose `shift` bits, so that their squares fit 31 bits.
var<private> shift: u32;
var<private> reach: u32;

fn setRadius(step: i32) {
  shift = max(bitLength(radii[step]), 15u) - 15u;
  reach = radii[step] >> shift;
}

fn reaches(distance: vec2i) -> bool {
  let scaled = min(vec2u(distance) >> vec2u(shift), vec2u(reach + 1u));
  return dot(scaled, scaled) <= reach * reach;
}

fn pastNode(i: u32, level: u32) -> u32 {
  let key = ((keys[i] >> level) + 1u) << level;
  if (keys[i + 1u] >= key) { return i + 1u; }
  return firstFrom(key);
}

// The level of the largest node around point `i` that misses the disk. Those that hold `other` need no test.
fn missLevel(i: u32, site: vec2i, other: u32) -> i32 {
  let smallest = i32(bitLength(keys[i] ^ keys[i + 1u]));
  for (var level = max(0, i32(bitLength(keys[i] ^ keys[other])) - 1); level >= smallest; level--) {
    let size = vec2i(1) << nodeBits(u32(level));
    let low = site & -size;
    if (!reaches(abs(clamp(centre, low, low + size - 1) - centre))) { return level; }
  }
  return EVERY_POINT;
}

// Counts, up to `limit`, the first point in the disk from each node of `level`. Given the number `found` that
// there are, it also stores an even share of `maxPoints` of them.
fn walk(level: i32, limit: u32, found: u32) -> u32 {
  let span = i32((reach + 1u) << shift);
  let first = firstFrom(keyOf(clampSite(centre - span)));
  let end = firstFrom(keyOf(clampSite(centre + span)) + 1u);
  var count = 0u;
  var stored = 0u;
  var credit = found >> 1u;
  for (var i = first; i < end && count < limit;) {
    let position = positions[i];
    let site = siteOf(position);
    var skip = level;
    if (reaches(abs(site - centre))) {
      count++;
      credit += params.maxPoints;
      if (found > 0u && credit >= found && stored < params.maxPoints) {
        let offset = vec2f(position - corner) / f32(1u << lattice.fractionBits);
        samples[sampleIndex(item, stored)] = vec4f(offset, values[i]);
        stored++;
        credit -= found;
      }
    } else {
      skip = missLevel(i, site, select(i - 1u, end - 1u, i == first));
    }
    if (skip == EVERY_POINT) { i++; } else { i = pastNode(i, u32(skip)); }
  }
  return count;
}

// A search for the least value that passes a monotone test: it gallops away from a guess, then bisects.
struct Search { low: i32, high: i32, probe: i32, stride: i32 }

fn within(search: Search) -> Search {
  let outside = search.probe < search.low || search.probe >= search.high;
  return Search(search.low, search.high, select(search.probe, (search.low + search.high) / 2, outside), search.stride);
}

fn narrow(search: Search, passed: bool) -> Search {
  if (passed) { return within(Search(search.low, search.probe, search.probe - search.stride, 2 * search.stride)); }
  return within(Search(search.probe + 1, search.high, search.probe + search.stride, 2 * search.stride));
}

// Sets the least radius that holds `minPoints`, and returns its step.
fn grow() -> i32 {
  var search = within(Search(0, i32(arrayLength(&radii)) - 1, params.typicalStep, 1));
  while (search.low < search.high) {
    setRadius(search.probe);
    search = narrow(search, walk(EVERY_POINT, params.minPoints, 0u) == params.minPoints);
  }
  setRadius(search.low);
  return search.low;
}

// Stores one point from each of the largest nodes that give enough, less an even surplus.
fn thin() -> u32 {
  var search = within(Search(0, i32(lattice.bits.x + lattice.bits.y) + 1, params.typicalLevel, 1));
  while (search.low < search.high) {
    search = narrow(search, walk(search.probe, params.maxPoints, 0u) < params.maxPoints);
  }
  let level = max(0, search.low - 1);
  let found = walk(level, 2u * params.maxPoints, 0u);
  return min(walk(level, found, found), params.maxPoints);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  item = itemIndex(at);
  if (item >= batch.slotCount) { return; }
  let slot = slotAt(item);
  corner = slot.home << vec2u(lattice.fractionBits);
  centre = (corner >> vec2u(lattice.siteShift)) + vec2i(params.centroidsX[slot.side], params.centroidsY[slot.side]);
  var outcome = select(0u, GROWN, grow() > 0);
  var count = walk(EVERY_POINT, params.maxPoints + 1u, params.maxPoints);
  if (count > params.maxPoints) {
    count = thin();
    outcome |= THINNED;
  }
  picks[item] = vec2u(count, outcome);
}
