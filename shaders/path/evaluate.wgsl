// Evaluates a located query on a path, in place of evaluate/store.wgsl. Needs the constants ORDER, DIMENSION
// and RATIONAL. Each piece is its own centre plus a quotient of polynomials in the offset u, from -1 to 1,
// so derivatives keep their digits however small the piece is beside the path.

struct Output {
  // The pieces that are bound. Other dispatches serve the rest.
  tile: vec2u,
  // The reciprocal width of the domain, in the units of the result.
  unitRate: f32,
  scale: f32,
  offset: vec3f,
}

@group(0) @binding(5) var<uniform> output: Output;
@group(0) @binding(6) var<storage, read_write> results: array<u32>;
// ORDER for each piece: rising powers of the numerator in xyz, and of the denominator in w. The constant terms
// would be 0 and 1, so the centre has their place.
@group(0) @binding(8) var<storage, read> powers: array<vec4f>;

fn put(index: u32, derivative: u32, point: vec3f, valid: bool) {
  let at = index * FIELDS + derivative * DIMENSION;
  let bits = select(vec3u(NAN_BITS), bitcast<vec3u>(point), valid);
  results[at] = bits.x;
  results[at + 1u] = bits.y;
  if (DIMENSION == 3) { results[at + 2u] = bits.z; }
}

fn enter(x: Place, y: Place) {}

fn evaluateAndStore(index: u32, place: Place, unused: Place) {
  if (place.piece < output.tile.x || place.piece >= output.tile.y) { return; }

  // Horner's rule on the first three Taylor coefficients at u.
  let start = (place.piece - output.tile.x) * ORDER;
  let u = 2.0 * place.t - 1.0;
  var value = vec4f();
  var slope = vec4f();
  var bend = vec4f();
  for (var k = u32(ORDER); k > 0u; k--) {
    bend = bend * u + slope;
    slope = slope * u + value;
    value = value * u + select(powers[start + k - 1u], vec4f(0.0, 0.0, 0.0, 1.0), k == 1u);
  }

  // The Taylor coefficients of the quotient.
  var point = value.xyz;
  var first = slope.xyz;
  var second = bend.xyz;
  if (RATIONAL) {
    point /= value.w;
    first = (first - slope.w * point) / value.w;
    second = (second - slope.w * first - bend.w * point) / value.w;
  }

  let valid = place.valid != 0u;
  let rate = 2.0 * place.rate * output.unitRate;
  put(index, 0u, output.offset + output.scale * (powers[start].xyz + point), valid);
  if (DERIVATIVES >= 1) { put(index, 1u, output.scale * rate * first, valid); }
  if (DERIVATIVES >= 2) { put(index, 2u, output.scale * rate * (2.0 * rate * second), valid); }
}
