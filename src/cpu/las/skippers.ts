// In point formats 0 to 5 the items that are of no use here share the stream, so their symbols must be read.
// Their values are worked out only as far as they choose the model of a later symbol.
import { type ArithmeticDecoder, ContextModels, DifferenceDecoder, SymbolModel } from './arithmetic.js';
import { ITEM, type Item } from './chunk.js';

/** Reads past one item of each point. */
export interface Skipper {
  skip(): void;
}

export function skipperOf({ type, size }: Item, stream: ArithmeticDecoder): Skipper {
  if (type === ITEM.time) return new TimeSkipper(stream);
  return type === ITEM.color ? colorSkipper(stream) : extraBytesSkipper(stream, size);
}

function extraBytesSkipper(stream: ArithmeticDecoder, size: number): Skipper {
  const bytes = new ContextModels(256, size);
  return {
    skip(): void {
      for (let i = 0; i < size; i++) stream.symbol(bytes.at(i));
    },
  };
}

/** Red comes first; then, unless the colour is grey, the low bytes of green and blue before their high bytes. */
const COLOR_BYTES: readonly number[] = [0, 1, 2, 4, 3, 5];
const NOT_GREY: number = 0x40;

function colorSkipper(stream: ArithmeticDecoder): Skipper {
  const changes = new SymbolModel(128);
  const bytes = new ContextModels(256, 6);
  return {
    skip(): void {
      const changed = stream.symbol(changes);
      for (let i = 0; i < (changed & NOT_GREY ? 6 : 2); i++) {
        if (changed & (1 << COLOR_BYTES[i])) stream.symbol(bytes.at(i));
      }
    },
  };
}

/** Codes of a time: 0 to 500 multiply the usual step, and 501 to 510 multiply it by −1 to −10. Then come: */
const SAME_TIME: number = 511;
const NEW_SEQUENCE: number = 512;
const [MOST_STEPS, FEWEST_STEPS]: readonly number[] = [500, -10];

/** Times run in up to four interleaved sequences, each with its usual step. */
class TimeSkipper implements Skipper {
  readonly #stream: ArithmeticDecoder;
  readonly #differences: DifferenceDecoder;
  readonly #codes: SymbolModel = new SymbolModel(NEW_SEQUENCE + 4);
  /** For a sequence that has no step yet: the same time, a first step, a new sequence, or a switch. */
  readonly #firstCodes: SymbolModel = new SymbolModel(6);
  readonly #steps: Int32Array = new Int32Array(4);
  /** How many steps were far from the usual one. The fourth replaces it. */
  readonly #misses: Uint8Array = new Uint8Array(4);
  #current: number = 0;
  #newest: number = 0;

  constructor(stream: ArithmeticDecoder) {
    this.#stream = stream;
    this.#differences = new DifferenceDecoder(stream, 32, 9);
  }

  skip(): void {
    // A sound stream switches once at most, and a damaged one must not do so for ever.
    for (let switches = 0; switches < 4; switches++) {
      const stepless = this.#steps[this.#current] === 0;
      const code = this.#stream.symbol(stepless ? this.#firstCodes : this.#codes);
      const beyond = code - (stepless ? 2 : NEW_SEQUENCE);
      if (beyond === 0) this.#startSequence();
      else if (beyond > 0) this.#current = (this.#current + beyond) & 3;
      else if (stepless && code === 1) this.#setStep(this.#differences.next(0));
      else if (!stepless && code !== SAME_TIME) this.#step(code > MOST_STEPS ? MOST_STEPS - code : code);
      if (beyond <= 0) return;
    }
  }

  #startSequence(): void {
    this.#differences.next(8);
    this.#stream.raw(32);
    this.#current = this.#newest = (this.#newest + 1) & 3;
    this.#setStep(0);
  }

  #step(multiple: number): void {
    const current = this.#current;
    const step = Math.imul(multiple, this.#steps[current]) + this.#differences.next(contextOf(multiple));
    const missed = multiple === 0 || multiple === MOST_STEPS || multiple === FEWEST_STEPS;
    if (multiple === 1) this.#misses[current] = 0;
    else if (missed && ++this.#misses[current] > 3) this.#setStep(step);
  }

  #setStep(step: number): void {
    this.#steps[this.#current] = step;
    this.#misses[this.#current] = 0;
  }
}

function contextOf(multiple: number): number {
  if (multiple <= 0) return multiple === 0 ? 7 : multiple === FEWEST_STEPS ? 6 : 5;
  if (multiple < 10) return multiple === 1 ? 1 : 2;
  return multiple === MOST_STEPS ? 4 : 3;
}
