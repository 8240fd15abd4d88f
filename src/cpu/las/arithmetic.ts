// The adaptive arithmetic code of LAZ (M. Isenburg, "LASzip: lossless compression of LiDAR data", 2013, after
// A. Said's FastAC). The shifts, and the schedules on which the models learn, are fixed by the format.

const SYMBOL_SHIFT: number = 15;
const BIT_SHIFT: number = 13;
/** A difference's highest bits, up to this many, are modelled; the others are stored as they are. */
const MODELLED_BITS: number = 8;

/** The frequencies of some symbols, learnt as they come. */
export class SymbolModel {
  readonly last: number;
  /** Where each symbol's interval starts, out of 2¹⁵, and then 2¹⁵. */
  readonly starts: Uint16Array;
  readonly counts: Uint16Array;
  /** The symbol at the start of each equal slot of that range: where a search begins. */
  readonly guesses: Uint16Array;
  readonly slotShift: number;
  untilUpdate: number;
  #cycle: number;
  #total: number;

  constructor(symbols: number) {
    const slotBits = Math.max(6, 32 - Math.clz32(symbols - 1));
    this.last = symbols - 1;
    this.starts = new Uint16Array(symbols + 1).fill(1 << SYMBOL_SHIFT);
    this.counts = new Uint16Array(symbols).fill(1);
    this.guesses = new Uint16Array(1 << slotBits);
    this.slotShift = SYMBOL_SHIFT - slotBits;
    this.#total = symbols;
    this.#cycle = this.untilUpdate = (symbols + 6) >>> 1;
    this.#distribute();
  }

  /** Takes in the symbols that were counted since the last update. */
  update(): void {
    const { counts } = this;
    this.#total += this.#cycle;
    if (this.#total > 1 << SYMBOL_SHIFT) {
      this.#total = 0;
      for (let i = 0; i < counts.length; i++) this.#total += counts[i] = (counts[i] + 1) >>> 1;
    }
    this.#distribute();
    this.#cycle = this.untilUpdate = Math.min((5 * this.#cycle) >>> 2, 8 * (counts.length + 6));
  }

  #distribute(): void {
    const { starts, counts, guesses, slotShift, last } = this;
    const scale = (2 ** 31 / this.#total) | 0;
    let slot = 0;
    for (let symbol = 0, below = 0; symbol < last; symbol++) {
      below += counts[symbol];
      const end = Math.imul(scale, below) >>> (31 - SYMBOL_SHIFT);
      starts[symbol + 1] = end;
      while (slot << slotShift < end) guesses[slot++] = symbol;
    }
    while (slot < guesses.length) guesses[slot++] = last;
    starts[0] = 0;
  }
}

/** Models of one alphabet for several contexts. Each is made when first used, since most never are. */
export class ContextModels {
  readonly #symbols: number;
  readonly #models: (SymbolModel | undefined)[];

  constructor(symbols: number, contexts: number) {
    this.#symbols = symbols;
    this.#models = new Array(contexts).fill(undefined);
  }

  at(context: number): SymbolModel {
    this.#models[context] ??= new SymbolModel(this.#symbols);
    return this.#models[context];
  }
}

/** The frequency of zeros among some bits, learnt as they come. */
class BitModel {
  /** Out of 2¹³. */
  zeroShare: number = 1 << (BIT_SHIFT - 1);
  #zeros: number = 1;
  #total: number = 2;
  #cycle: number = 4;
  #untilUpdate: number = 4;

  learn(bit: number): void {
    this.#zeros += 1 - bit;
    if (--this.#untilUpdate > 0) return;
    this.#total += this.#cycle;
    if (this.#total > 1 << BIT_SHIFT) {
      this.#zeros = (this.#zeros + 1) >>> 1;
      this.#total = Math.max((this.#total + 1) >>> 1, this.#zeros + 1);
    }
    this.zeroShare = Math.imul(this.#zeros, (2 ** 31 / this.#total) | 0) >>> (31 - BIT_SHIFT);
    this.#cycle = this.#untilUpdate = Math.min((5 * this.#cycle) >>> 2, 64);
  }
}

/** Zeros after a stream, so that its reader can take a few numbers before it checks `unread`. */
const PADDING: number = 32;

/**
 * Reads symbols and bits from one coded stream. Its unsigned numbers are held in signed 32 bits.
 *
 * @throws A `RangeError` from any method that reads far past the end.
 */
export class ArithmeticDecoder {
  readonly #bytes: DataView;
  #at: number = 4;
  /** The length of the current interval, and the code's place in it. */
  #length: number = -1;
  #value: number = 0;

  constructor(bytes: Uint8Array) {
    const padded = new Uint8Array(bytes.length + PADDING);
    padded.set(bytes);
    this.#bytes = new DataView(padded.buffer);
    this.#value = this.#bytes.getInt32(0);
  }

  /** The bytes not yet read: none after the last symbol of a sound stream, and negative past its end. */
  get unread(): number {
    return this.#bytes.byteLength - PADDING - this.#at;
  }

  symbol(model: SymbolModel): number {
    const { starts } = model;
    const unit = this.#length >>> SYMBOL_SHIFT;
    // The last symbol also has what the rounding of `unit` leaves over.
    const place = Math.min(((this.#value >>> 0) / unit) >>> 0, (1 << SYMBOL_SHIFT) - 1);
    let symbol = model.guesses[place >>> model.slotShift];
    while (starts[symbol + 1] <= place) symbol++;
    const end = symbol === model.last ? this.#length : Math.imul(unit, starts[symbol + 1]);
    this.#narrow(Math.imul(unit, starts[symbol]), end);
    model.counts[symbol]++;
    if (--model.untilUpdate === 0) model.update();
    return symbol;
  }

  bit(model: BitModel): number {
    const split = Math.imul(model.zeroShare, this.#length >>> BIT_SHIFT);
    const bit = this.#value >>> 0 < split >>> 0 ? 0 : 1;
    this.#narrow(bit ? split : 0, bit ? this.#length : split);
    model.learn(bit);
    return bit;
  }

  /** Up to 32 bits that are stored without a model. */
  raw(bits: number): number {
    if (bits > 19) return this.raw(16) | (this.raw(bits - 16) << 16);
    const unit = this.#length >>> bits;
    const value = ((this.#value >>> 0) / unit) | 0;
    this.#narrow(Math.imul(unit, value), Math.imul(unit, value + 1));
    return value;
  }

  /** Takes a part of the interval, and shifts in the bytes that bring its length back above 2²⁴. */
  #narrow(from: number, to: number): void {
    const length = (to - from) | 0;
    const shift = Math.clz32(length) & 24;
    this.#value = ((this.#value - from) << shift) | ((this.#bytes.getInt32(this.#at) >>> 1) >>> (31 - shift));
    this.#length = length << shift;
    this.#at += shift >> 3;
  }
}

/** Reads the differences between integers and their predictions: a bit length, then the bits. */
export class DifferenceDecoder {
  /** The bit length of the last difference, which tells how large the next ones may be. */
  bits: number = 0;
  readonly #stream: ArithmeticDecoder;
  readonly #bitLengths: ContextModels;
  /** For each bit length. */
  readonly #highBits: (SymbolModel | undefined)[] = new Array(32).fill(undefined);
  readonly #zeroOrOne: BitModel = new BitModel();

  /** For integers of `width` bits, whose bit lengths are learnt apart in each of `contexts`. */
  constructor(stream: ArithmeticDecoder, width: 16 | 32, contexts: number) {
    this.#stream = stream;
    this.#bitLengths = new ContextModels(width + 1, contexts);
  }

  /** The next difference, in 32 bits with a sign. */
  next(context: number): number {
    const stream = this.#stream;
    const bits = stream.symbol(this.#bitLengths.at(context));
    this.bits = bits;
    if (bits === 0) return stream.bit(this.#zeroOrOne);
    if (bits === 32) return 1 << 31;
    this.#highBits[bits] ??= new SymbolModel(1 << Math.min(bits, MODELLED_BITS));
    let code = stream.symbol(this.#highBits[bits]);
    if (bits > MODELLED_BITS) code = (code << (bits - MODELLED_BITS)) | stream.raw(bits - MODELLED_BITS);
    // The upper half of the codes are positive, code + 1, and the lower half negative, code + 1 − 2^bits.
    return (code + 1 + (((code >>> (bits - 1)) - 1) << bits)) | 0;
  }
}
