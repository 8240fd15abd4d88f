import { SplineError } from '../../../core/errors.js';
import { corrupt } from '../byte-source.js';

/** The longest feature, in characters. */
const MAX_ITEM: number = 2 ** 27;
const [QUOTE, BACKSLASH]: readonly number[] = [34, 92];

/**
 * Cuts JSON into values that are small enough to parse: each element of a top-level `features`, and each top-level
 * object without those. A collection comes twice: as far as it precedes its features, and then whole.
 */
export class JsonItems {
  readonly #name: string;
  #depth: number = 0;
  #inString: boolean = false;
  #escaped: boolean = false;
  #inFeatures: boolean = false;
  /** The top-level object so far, and the feature so far. */
  #outer: string = '';
  #inner: string = '';

  constructor(name: string) {
    this.#name = name;
  }

  /** The values that end in the next piece of text. */
  read(text: string): unknown[] {
    const items: unknown[] = [];
    let from = 0;
    const take = (to: number): void => {
      if (this.#inFeatures) this.#inner += text.slice(from, to);
      else this.#outer += text.slice(from, to);
      from = to;
    };
    for (let at = this.#nextBracket(text, 0); at < text.length; at = this.#nextBracket(text, at + 1)) {
      const opens = text[at] === '{' || text[at] === '[';
      this.#depth += opens ? 1 : -1;
      if (opens && this.#depth === 2 && text[at] === '[') {
        take(at + 1);
        this.#inFeatures = /"features"\s*:\s*\[$/.test(this.#outer.slice(-99));
        if (this.#inFeatures) items.push(this.#parse(`${this.#outer}]}`));
      } else if (!opens && this.#inFeatures && this.#depth === 2) {
        take(at + 1);
        items.push(this.#parse(this.#inner));
        this.#inner = '';
      } else if (!opens && this.#inFeatures && this.#depth === 1) {
        from = at;
        [this.#inFeatures, this.#inner] = [false, ''];
      } else if (!opens && this.#depth <= 0) {
        take(at + 1);
        items.push(this.#parse(this.#outer));
        this.#outer = '';
      }
    }
    take(text.length);
    if (this.#outer.length + this.#inner.length <= MAX_ITEM) return items;
    throw new SplineError('limit-exceeded', `${this.#name}: a feature is longer than ${MAX_ITEM} characters`);
  }

  /** Refuses text that ends inside a value. */
  finish(): void {
    if (this.#depth > 0 || this.#inString) throw corrupt({ name: this.#name }, 'the JSON is truncated');
  }

  #nextBracket(text: string, at: number): number {
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (this.#escaped) this.#escaped = false;
      else if (code === QUOTE) this.#inString = !this.#inString;
      else if (this.#inString) this.#escaped = code === BACKSLASH;
      else if (code > 90 && '[]{}'.includes(text[at])) break;
    }
    return at;
  }

  /** A comma comes before a feature, and a record separator may come before an object in a sequence. */
  #parse(text: string): unknown {
    try {
      return JSON.parse(text.replace(/^[\s,\p{Cc}]+/u, ''));
    } catch (error) {
      throw corrupt({ name: this.#name }, `the JSON is damaged: ${(error as Error).message}`);
    }
  }
}
