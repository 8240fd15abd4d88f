// Which points a disk holds is decided on an integer lattice of sites, so that the CPU and the GPU pick the
// same points. A site's key is its place along a Z-order curve:
//
//   10 11 14 15     Keys that differ only in their lowest `level` bits form a rectangular node.
//    8  9 12 13     Here 4–7 is a node of level 2, and 0–7 is one of level 3.
//    2  3  6  7     An oblong domain is a row of such squares.
//    0  1  4  5
import type { Cells } from '../frame.js';

/** The integer coordinates for one mesh. shaders/local/sites.wgsl reads the same numbers. */
export interface SiteLattice {
  /** A fixed-point position has this many bits for its offset in a cell. */
  readonly fractionBits: number;
  /** Dropping this many bits of a position gives its site. */
  readonly siteShift: number;
  /** Added first, so that gridded data do not sit on the edges between sites, where rounding would decide. */
  readonly siteOffset: number;
  readonly bitsX: number;
  readonly bitsY: number;
}

/** Keys and positions stay small integers in every JavaScript engine. */
const INTEGER_BITS: number = 30;

/** The number of binary digits of `value`. */
export function bitLength(value: number): number {
  return 32 - Math.clz32(value);
}

export function siteLattice([nx, ny]: Cells): SiteLattice {
  const [cellBitsX, cellBitsY] = [bitLength(nx - 1), bitLength(ny - 1)];
  const siteBits = Math.min(12, (INTEGER_BITS - cellBitsX - cellBitsY) >> 1);
  const fractionBits = Math.min(24, INTEGER_BITS - Math.max(cellBitsX, cellBitsY));
  const siteShift = fractionBits - siteBits;
  const siteOffset = Math.round((Math.SQRT2 - 1) * 2 ** siteShift);
  return { fractionBits, siteShift, siteOffset, bitsX: cellBitsX + siteBits, bitsY: cellBitsY + siteBits };
}

/** The fixed-point position of a coordinate that is measured in cells. */
export function positionOf(lattice: SiteLattice, coordinate: number): number {
  return (coordinate * (1 << lattice.fractionBits) + 0.5) | 0;
}

/** The site of a coordinate that is measured in cells, along an axis of `bits` bits. */
export function siteOf(lattice: SiteLattice, coordinate: number, bits: number): number {
  const site = (positionOf(lattice, coordinate) + lattice.siteOffset) >> lattice.siteShift;
  return clampSite(site, bits);
}

export function clampSite(site: number, bits: number): number {
  return Math.max(0, Math.min(site, (1 << bits) - 1));
}

export function keyOf(lattice: SiteLattice, x: number, y: number): number {
  const shared = Math.min(lattice.bitsX, lattice.bitsY);
  const mask = (1 << shared) - 1;
  return (((x | y) >> shared) << (2 * shared)) | (spreadBits(y & mask) << 1) | spreadBits(x & mask);
}

/** How many of a key's lowest `level` bits come from x. The others come from y. */
export function bitsOfX({ bitsX, bitsY }: SiteLattice, level: number): number {
  return Math.min(bitsX, Math.max((level + 1) >> 1, level - bitsY));
}

/** Moves bit `k` to bit `2k`. */
function spreadBits(value: number): number {
  let bits = (value | (value << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}
