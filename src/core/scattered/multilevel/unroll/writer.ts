// Straight-line arithmetic reads the same in TypeScript and WGSL, so each kernel is written once for both.

export type Language = 'ts' | 'wgsl';

/** What a kernel takes and gives. Each array is named with its WGSL type. */
export interface Signature {
  readonly name: string;
  readonly arrays: Readonly<Record<string, string>>;
  /** Further parameters, as each language declares them. */
  readonly extra?: Readonly<Record<Language, string>>;
  readonly result: string;
}

/**
 * The body of one kernel. In TypeScript, an array `a` is a Float64Array with an offset `aAt`, and the result
 * goes to `out`, which comes first. In WGSL, arrays are passed and returned by value.
 */
export class Writer {
  readonly language: Language;
  readonly #lines: string[] = [];
  readonly #names: Map<string, string> = new Map();

  constructor(language: Language) {
    this.language = language;
  }

  /** Computes `expression` once, and returns the name that holds it. */
  let(expression: string): string {
    const known = this.#names.get(expression);
    if (known) return known;
    const name = `t${this.#names.size}`;
    this.#names.set(expression, name);
    this.#lines.push(`${this.language === 'ts' ? 'const' : 'let'} ${name} = ${expression};`);
    return name;
  }

  /** Writes a block whose names start afresh. Blocks that read alike compress well in a bundle. */
  block(write: () => void): void {
    this.#lines.push('{');
    write();
    this.#lines.push('}');
    this.#names.clear();
  }

  read(array: string, index: number): string {
    return this.let(this.#element(array, index));
  }

  max(a: string, b: string): string {
    return `${this.language === 'ts' ? 'Math.max' : 'max'}(${a}, ${b})`;
  }

  sqrt(a: string): string {
    return `${this.language === 'ts' ? 'Math.sqrt' : 'sqrt'}(${a})`;
  }

  write(index: number, expression: string): void {
    this.#lines.push(`${this.#element('out', index)} = ${expression};`);
  }

  source({ name, arrays, extra, result }: Signature): string {
    const body = this.#lines.join('\n  ');
    const others = extra ? [extra[this.language]] : [];
    if (this.language === 'wgsl') {
      const parameters = [...Object.entries(arrays).map(([array, type]) => `${array}: ${type}`), ...others];
      return `fn ${name}(${parameters.join(', ')}) -> ${result} {\n  var out: ${result};\n  ${body}\n  return out;\n}\n`;
    }
    const parameters = ['out', ...Object.keys(arrays)].map((a) => `${a}: Float64Array, ${a}At: number`);
    return `export function ${name}(${[...parameters, ...others].join(', ')}): void {\n  ${body}\n}\n`;
  }

  #element(array: string, index: number): string {
    return this.language === 'ts' ? `${array}[${array}At + ${index}]` : `${array}[${index}]`;
  }
}

/** `Σ factor · term`, without the factors that are 1. */
export function weightedSum(terms: readonly (readonly [factor: number, term: string])[]): string {
  return terms.map(([factor, term]) => (factor === 1 ? term : `${factor} * ${term}`)).join(' + ');
}

export function binomial(n: number, k: number): number {
  return k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k;
}

/** `from, …, to`. */
export function upTo(from: number, to: number): number[] {
  return Array.from({ length: to - from + 1 }, (_, k) => from + k);
}
