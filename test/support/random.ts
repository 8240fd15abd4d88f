/** A seeded generator of uniform numbers in [0, 1): a Weyl sequence through an integer mixer. */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x2c1b3c6d);
  const word = () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  };
  return () => (word() + (word() >>> 11) / 2 ** 21) / 2 ** 32;
}

/** One standard normal number, by the Box–Muller transform. */
export function normal(random) {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}
