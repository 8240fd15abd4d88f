// Fits one polynomial to each triangle's samples, by the rules of src/core/scattered/local/polynomial.ts.
// Float32 cannot afford normal equations, so the samples are rotated into a triangular factor R one by one.
// Follows slots.wgsl, monomials.wgsl, and the functions of src/gpu/local/unrolled.ts.

struct Params { threshold: f32, bandSlot: u32, weighted: u32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> samples: array<vec4f>;
@group(0) @binding(2) var<storage, read> picks: array<vec2u>;
@group(0) @binding(3) var<storage, read_write> fits: array<f32>;
// One byte for each slot of the whole layout.
@group(0) @binding(4) var<storage, read_write> outcomes: array<atomic<u32>>;

struct Problem { item: u32, count: u32, basis: Basis, reference: f32, heaviest: f32 }

// The transpose of R, packed row by row. Its last row is the rotated heights.
var<private> factor: array<f32, (TERMS + 1) * (TERMS + 2) / 2>;

fn rowStart(row: u32) -> u32 {
  return (row * (row + 1u)) >> 1u;
}

fn survey(item: u32) -> Problem {
  let count = picks[item].x;
  var anchor = samples[sampleIndex(item, 0u)];
  let origin = anchor.xy;
  var sum = vec2f(0.0);
  for (var k = 1u; k < count; k++) {
    let sample = samples[sampleIndex(item, k)];
    sum += sample.xy - origin;
    anchor = select(anchor, sample, sample.w > anchor.w);
  }
  let mean = origin + sum / f32(count);
  var spread = vec3f(0.0);
  for (var k = 0u; k < count; k++) {
    let centred = samples[sampleIndex(item, k)].xy - mean;
    spread += centred.xxy * centred.xyy;
  }
  return Problem(item, count, whitening(mean, spread / f32(count)), anchor.z, anchor.w);
}

// Sample `k` as s, t, height above the reference, and weight.
fn equation(problem: Problem, k: u32, weighted: bool) -> vec4f {
  let sample = samples[sampleIndex(problem.item, k)];
  let weight = select(1.0, max(LEAST_WEIGHT, sample.w / problem.heaviest), weighted);
  return vec4f(whiten(problem.basis, sample.xy), sample.z - problem.reference, weight);
}

// The cosine and sine that rotate `entry` into `pivot`.
fn rotation(pivot: f32, entry: f32) -> vec2f {
  let square = pivot * pivot + entry * entry;
  return select(vec2f(1.0, 0.0), vec2f(pivot, entry) * inverseSqrt(max(square, 1e-37)), square > 1e-37);
}

// How many leading monomials are independent at the samples.
fn rank(count: u32) -> u32 {
  for (var row = 0u; row < TERMS; row++) {
    var squaredLength = 0.0;
    for (var at = rowStart(row); at < rowStart(row + 1u); at++) { squaredLength += factor[at] * factor[at]; }
    let least = LEAST_PIVOT * sqrt(max(f32(count), squaredLength));
    if (row >= count || factor[rowStart(row) + row] <= least) { return row; }
  }
  return TERMS;
}

// With M the map from monomial to Bernstein coefficients and W = τ M R⁻¹, the Bernstein collocation matrix
// has no singular value under τ exactly when I − WᵀW has a Cholesky factor.
fn isReliable(degree: u32, triangle: mat3x2f) -> bool {
  let terms = termCount(degree);
  var margin: array<f32, TERMS * (TERMS + 1) / 2>;
  for (var row = 0u; row <= degree; row++) {
    for (var k = 0u; k <= row; k++) {
      var w = blossoms(triangle, degree, row, k);
      for (var i = 0u; i < terms; i++) {
        let start = rowStart(i);
        var value = params.threshold * w[i];
        for (var j = 0u; j < i; j++) { value -= factor[start + j] * w[j]; }
        value /= factor[start + i];
        // This also stops a far extrapolation before it overflows.
        if (abs(value) >= 1.0) { return false; }
        w[i] = value;
        for (var j = 0u; j <= i; j++) { margin[start + j] -= value * w[j]; }
      }
    }
  }
  for (var i = 0u; i < terms; i++) {
    let start = rowStart(i);
    var pivot = 1.0 + margin[start + i];
    for (var j = 0u; j < i; j++) {
      var value = margin[start + j];
      for (var k = 0u; k < j; k++) { value -= margin[start + k] * margin[rowStart(j) + k]; }
      value /= margin[rowStart(j) + j];
      margin[start + j] = value;
      pivot -= value * value;
    }
    if (pivot <= 0.0) { return false; }
    margin[start + i] = sqrt(pivot);
  }
  return true;
}

fn chooseDegree(problem: Problem, side: u32) -> u32 {
  let independent = rank(problem.count);
  let triangle = whitenTriangle(problem.basis, side, vec2f(0.0));
  for (var degree = u32(DEGREE); degree > 0u; degree--) {
    if (termCount(degree) > independent) { continue; }
    if (params.threshold == 0.0 || isReliable(degree, triangle)) { return degree; }
  }
  return 0u;
}

fn solve(degree: u32) -> Terms {
  var solution: Terms;
  for (var left = termCount(degree); left > 0u; left--) {
    let i = left - 1u;
    var value = factor[rowStart(TERMS) + i];
    for (var j = left; j < termCount(degree); j++) { value -= factor[rowStart(j) + i] * solution[j]; }
    let pivot = factor[rowStart(i) + i];
    solution[i] = select(0.0, value / pivot, pivot > 0.0);
  }
  return solution;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let item = itemIndex(at);
  if (item >= batch.slotCount) { return; }
  let slot = slotAt(item);
  let problem = survey(item);
  // The degree is judged without the weights, so a weighted fit takes a second round.
  var degree = 0u;
  for (var round = 0u; round <= params.weighted; round++) {
    factorize(problem, round == 1u);
    if (round == 0u) { degree = chooseDegree(problem, slot.side); }
  }

  let solution = solve(degree);
  let triangle = whitenTriangle(problem.basis, slot.side, vec2f(slot.offset));
  let index = batch.firstSlot + item;
  var out = (index - params.bandSlot) * termCount(ORDER);
  for (var row = 0u; row <= ORDER; row++) {
    for (var k = 0u; k <= row; k++) {
      fits[out] = problem.reference + combine(solution, blossoms(triangle, ORDER, row, k));
      out++;
    }
  }
  let outcome = select(UNUSED, picks[item].y | degree, slot.used);
  atomicOr(&outcomes[index >> 2u], outcome << (8u * (index & 3u)));
}
