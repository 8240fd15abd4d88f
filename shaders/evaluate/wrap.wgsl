// Moves a float64 into a periodic domain by whole periods. A float32 quotient would lose a digit for every
// tenfold in their number, so this is long division on 64-bit integers. Needs float64.wgsl.

// In units of the last place of a float64 with this biased exponent, the domain starts at base + phase.
struct Period {
  length: vec2u,
  // A multiple of the length, in two's complement.
  base: vec2u,
  // Less than the length.
  phase: vec2u,
  exponent: u32,
}

fn add64(a: vec2u, b: vec2u) -> vec2u {
  let low = a.x + b.x;
  return vec2u(low, a.y + b.y + u32(low < a.x));
}

fn subtract64(a: vec2u, b: vec2u) -> vec2u {
  return vec2u(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

// |x| modulo the period.
fn remainder(x: vec2u, period: Period) -> vec2u {
  // The significand, with its leading bit at the top.
  var bits = vec2u(x.x << 11u, (x.y << 11u) | (x.x >> 21u) | SIGN_BIT);
  var rest = vec2u();
  for (var place = i32(biasedExponent(x)) + 52; place >= i32(period.exponent); place--) {
    rest = add64(rest, rest) | vec2u(bits.y >> 31u, 0u);
    bits = add64(bits, bits);
    if (!ranksBelow(rest, period.length)) { rest = subtract64(rest, period.length); }
  }
  return rest;
}

// A signed count of the period's units as a float64.
fn fromUnits(units: vec2u, period: Period) -> vec2u {
  var size = signedLike(units, units);
  if (all(size == vec2u())) { return size; }
  var exponent = period.exponent;
  for (; size.y < 0x100000u && exponent > 1u; exponent--) { size = add64(size, size); }
  // The leading bit adds one to the exponent.
  return vec2u(size.x, (size.y + ((exponent - 1u) << 20u)) | (units.y & SIGN_BIT));
}

fn wrap(x: vec2u, period: Period) -> vec2u {
  var units = signedLike(x, remainder(x, period));
  while (ranksBelow(units, period.phase)) { units = add64(units, period.length); }
  return fromUnits(add64(period.base, units), period);
}
