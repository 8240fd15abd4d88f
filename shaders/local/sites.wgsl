// The lattice of sites and their Z-order keys, exactly as in src/core/scattered/local/sites.ts.

struct Lattice {
  bits: vec2u,
  fractionBits: u32,
  siteShift: u32,
  siteOffset: u32,
  binLevel: u32,
  pointCount: u32,
}

@group(0) @binding(0) var<uniform> lattice: Lattice;

fn bitLength(value: u32) -> u32 {
  return 32u - countLeadingZeros(value);
}

fn clampSite(site: vec2i) -> vec2i {
  return clamp(site, vec2i(0), (vec2i(1) << lattice.bits) - 1);
}

fn siteOf(position: vec2i) -> vec2i {
  return clampSite((position + i32(lattice.siteOffset)) >> vec2u(lattice.siteShift));
}

fn keyOf(site: vec2i) -> u32 {
  let paired = min(lattice.bits.x, lattice.bits.y);
  var bits = vec2u(site) & vec2u((1u << paired) - 1u);
  bits = (bits | (bits << vec2u(8u))) & vec2u(0x00ff00ffu);
  bits = (bits | (bits << vec2u(4u))) & vec2u(0x0f0f0f0fu);
  bits = (bits | (bits << vec2u(2u))) & vec2u(0x33333333u);
  bits = (bits | (bits << vec2u(1u))) & vec2u(0x55555555u);
  return ((u32(site.x | site.y) >> paired) << (2u * paired)) | (bits.y << 1u) | bits.x;
}

// How many of a key's lowest `level` bits come from x and from y.
fn nodeBits(level: u32) -> vec2u {
  let x = min(lattice.bits.x, max((level + 1u) >> 1u, level - min(level, lattice.bits.y)));
  return vec2u(x, level - x);
}
