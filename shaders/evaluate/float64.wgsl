// Queries reach the device as the bits of float64 numbers: vec2u(low word, high word). Integer arithmetic on
// them is exact, and no compiler may reassociate it, so a query lands on the same side of a knot or of the
// domain's edge as in the core, even at a UTM northing.

const SIGN_BIT = 0x80000000u;

fn biasedExponent(x: vec2u) -> u32 {
  return (x.y >> 20u) & 0x7ffu;
}

fn isFinite64(x: vec2u) -> bool {
  return biasedExponent(x) != 0x7ffu;
}

fn isNan64(x: vec2u) -> bool {
  return !isFinite64(x) & (((x.y & 0xfffffu) | x.x) != 0u);
}

// A float32, given as bits, as a float64. Subnormal ones become zero.
fn widen(bits: u32) -> vec2u {
  let exponent = (bits >> 23u) & 0xffu;
  let rebiased = select(exponent + (1023u - 127u), 0x7ffu, exponent == 0xffu);
  let wide = vec2u(bits << 29u, (bits & SIGN_BIT) | (rebiased << 20u) | ((bits >> 3u) & 0xfffffu));
  return select(wide, vec2u(), exponent == 0u);
}

// A 64-bit magnitude with the sign of `x`, in two's complement.
fn signedLike(x: vec2u, magnitude: vec2u) -> vec2u {
  let negated = vec2u(0u - magnitude.x, ~magnitude.y + u32(magnitude.x == 0u));
  return select(magnitude, negated, x.y >= SIGN_BIT);
}

// A signed 64-bit integer that is ordered as `x` is. Both zeros give 0.
fn rank(x: vec2u) -> vec2u {
  return signedLike(x, vec2u(x.x, x.y & ~SIGN_BIT));
}

fn ranksBelow(a: vec2u, b: vec2u) -> bool {
  return select(i32(a.y) < i32(b.y), a.x < b.x, a.y == b.y);
}

// The signed significand of `x`, in units of the last place of a number with the given biased exponent.
fn significand(x: vec2u, exponent: u32) -> vec2u {
  let own = biasedExponent(x);
  let high = (x.y & 0xfffffu) | (min(own, 1u) << 20u);
  // Past 31 places, what is left lies below the precision of the float32 result.
  let shift = min(exponent - max(own, 1u), 31u);
  return signedLike(x, vec2u((x.x >> shift) | ((high << 1u) << (31u - shift)), high >> shift));
}

fn powerOfTwo(exponent: i32) -> f32 {
  return bitcast<f32>(u32(clamp(exponent, -126, 100) + 127) << 23u);
}

// (a - b) / 2^scale, rounded only after the subtraction.
fn difference(a: vec2u, b: vec2u, scale: i32) -> f32 {
  let exponent = max(max(biasedExponent(a), biasedExponent(b)), 1u);
  let p = significand(a, exponent);
  let q = significand(b, exponent);
  // The low word is read as signed, so that the two words of a small negative result do not cancel.
  let low = p.x - q.x;
  let high = p.y - q.y - u32(p.x < q.x) + (low >> 31u);
  return (f32(i32(high)) + f32(i32(low)) * 0x1p-32f) * powerOfTwo(i32(exponent) - 1043 - scale);
}
