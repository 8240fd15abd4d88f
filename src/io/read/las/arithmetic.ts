// The adaptive arithmetic code of LASzip (M. Isenburg, after A. Said's FastAC). laz-perf decodes the points but
// does not give out the table of chunks, which is written in this code. Every constant is fixed by the format.

const MIN_LENGTH: number = 2 ** 24;
const SYMBOL_SHIFT: number = 15;
const BIT_SHIFT: number = 13;
/** A difference's highest bits, up to this many, are modelled; the others are stored as they are. */
const MODELLED_BITS: number = 8;

/** The frequencies of some symbols, learnt as they come. */
class SymbolModel {
  /** Where each symbol's interval starts, out of 2¹⁵. */
  readonly starts: Uint32Array;
  readonly #counts: Uint32Array;
  #cycle: number;
  #untilUpdate: number;

  constructor(symbols: number) {
    this.starts = new Uint32Array(symbols);
    this.#counts = new Uint32Array(symbols).fill(1);
    this.#distribute();
    this.#cycle = this.#untilUpdate = (symbols + 6) >>> 1;
  }

  learn(symbol: number): void {
    this.#counts[symbol]++;
    if (--this.#untilUpdate > 0) return;
    if (this.#total() > 2 ** SYMBOL_SHIFT) this.#counts.set(this.#counts.map((count) => (count + 1) >>> 1));
    this.#distribute();
    this.#cycle = this.#untilUpdate = Math.min((5 * this.#cycle) >>> 2, 8 * (this.starts.length + 6));
  }

  #total(): number {
    return this.#counts.reduce((sum, count) => sum + count);
  }

  #distribute(): void {
    const scale = Math.floor(2 ** 31 / this.#total());
    for (let symbol = 0, below = 0; symbol < this.starts.length; below += this.#counts[symbol++]) {
      this.starts[symbol] = (scale * below) >>> (31 - SYMBOL_SHIFT);
    }
  }
}

/** The frequency of zeros among some bits, learnt as they come. */
class BitModel {
  /** Out of 2¹³. */
  zeroShare: number = 2 ** (BIT_SHIFT - 1);
  #zeros: number = 1;
  #total: number = 2;
  #cycle: number = 4;
  #untilUpdate: number = 4;

  learn(bit: number): void {
    if (bit === 0) this.#zeros++;
    if (--this.#untilUpdate > 0) return;
    this.#total += this.#cycle;
    if (this.#total > 2 ** BIT_SHIFT) {
      this.#zeros = (this.#zeros + 1) >>> 1;
      this.#total = Math.max((this.#total + 1) >>> 1, this.#zeros + 1);
    }
    this.zeroShare = (this.#zeros * Math.floor(2 ** 31 / this.#total)) >>> (31 - BIT_SHIFT);
    this.#cycle = this.#untilUpdate = Math.min((5 * this.#cycle) >>> 2, 64);
  }
}

/** Reads 32-bit integers, each coded as its difference from a prediction. Past the end it reads zero bytes. */
export class IntegerDecoder {
  readonly #bytes: Uint8Array;
  #at: number = 0;
  #value: number = 0;
  #length: number = 2 ** 32 - 1;
  /** The bit length of the difference, for each context. */
  readonly #bitLengths: SymbolModel[] = [];
  /** The high bits of the difference, for each bit length. */
  readonly #highBits: SymbolModel[] = [];
  readonly #zeroOrOne: BitModel = new BitModel();

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    for (let i = 0; i < 4; i++) this.#shiftIn();
  }

  /** The next integer, unsigned. */
  next(prediction: number, context: number): number {
    this.#bitLengths[context] ??= new SymbolModel(33);
    return (prediction + this.#difference(this.#symbol(this.#bitLengths[context]))) >>> 0;
  }

  #difference(bits: number): number {
    if (bits === 0) return this.#bit(this.#zeroOrOne);
    if (bits === 32) return -(2 ** 31);
    const rawBits = Math.max(0, bits - MODELLED_BITS);
    this.#highBits[bits] ??= new SymbolModel(2 ** (bits - rawBits));
    const code = this.#symbol(this.#highBits[bits]) * 2 ** rawBits + this.#raw(rawBits);
    return code >= 2 ** (bits - 1) ? code + 1 : code - (2 ** bits - 1);
  }

  #symbol(model: SymbolModel): number {
    const { starts } = model;
    const unit = this.#length >>> SYMBOL_SHIFT;
    let symbol = starts.length - 1;
    while (unit * starts[symbol] > this.#value) symbol--;
    this.#narrow(
      unit * starts[symbol],
      symbol + 1 < starts.length ? unit * starts[symbol + 1] : this.#length,
    );
    model.learn(symbol);
    return symbol;
  }

  #bit(model: BitModel): number {
    const split = model.zeroShare * (this.#length >>> BIT_SHIFT);
    const bit = this.#value < split ? 0 : 1;
    this.#narrow(bit ? split : 0, bit ? this.#length : split);
    model.learn(bit);
    return bit;
  }

  #raw(bits: number): number {
    if (bits === 0) return 0;
    if (bits > 19) return this.#raw(16) + 2 ** 16 * this.#raw(bits - 16);
    const unit = this.#length >>> bits;
    const value = Math.floor(this.#value / unit);
    this.#narrow(unit * value, unit * (value + 1));
    return value;
  }

  #narrow(from: number, to: number): void {
    this.#value -= from;
    for (this.#length = to - from; this.#length < MIN_LENGTH; this.#length *= 256) this.#shiftIn();
  }

  #shiftIn(): void {
    this.#value = ((this.#value << 8) | (this.#bytes[this.#at++] ?? 0)) >>> 0;
  }
}
