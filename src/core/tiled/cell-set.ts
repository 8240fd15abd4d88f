/** Numbers pairs of integers in the order in which they are added. It is a hash table with linear probing. */
export class CellSet {
  size: number = 0;
  /** The column and the row of each member. */
  #pairs: Int32Array;
  /** One more than a member's number, or 0. At most half are taken. */
  #slots: Int32Array;

  constructor(expected: number = 16) {
    const capacity = 2 ** Math.ceil(Math.log2(2 * expected + 2));
    this.#pairs = new Int32Array(capacity);
    this.#slots = new Int32Array(capacity);
  }

  /** The column and the row of each member, in order. */
  get pairs(): Int32Array {
    return this.#pairs.subarray(0, 2 * this.size);
  }

  /** The number of a pair, or −1. */
  indexOf(column: number, row: number): number {
    return this.#slots[this.#slotOf(column, row)] - 1;
  }

  /** The number of a pair, which is added if it is new. */
  add(column: number, row: number): number {
    const slot = this.#slotOf(column, row);
    if (this.#slots[slot] !== 0) return this.#slots[slot] - 1;
    this.#pairs[2 * this.size] = column;
    this.#pairs[2 * this.size + 1] = row;
    this.#slots[slot] = ++this.size;
    if (2 * this.size === this.#slots.length) this.#grow();
    return this.size - 1;
  }

  #slotOf(column: number, row: number): number {
    const pairs = this.#pairs;
    const slots = this.#slots;
    const mixed = Math.imul(column + Math.imul(row, 0x85ebca6b), 0x9e3779b1);
    for (let slot = mixed >>> (Math.clz32(slots.length) + 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const end = 2 * slots[slot];
      if (end === 0 || (pairs[end - 2] === column && pairs[end - 1] === row)) return slot;
    }
  }

  #grow(): void {
    const held = this.#pairs;
    this.#pairs = new Int32Array(2 * held.length);
    this.#pairs.set(held);
    this.#slots = new Int32Array(2 * held.length);
    for (let k = 0; k < this.size; k++) this.#slots[this.#slotOf(held[2 * k], held[2 * k + 1])] = k + 1;
  }
}
