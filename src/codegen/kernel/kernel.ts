// Straight-line arithmetic is written once, as a `Kernel`, and printed as TypeScript, WebAssembly and WGSL.
// Its expressions have numbers, names, `array[index]`, + − * /, and the functions `max`, `sqrt` and `guard`.
// `guard(a, least)` is `a`, which only rounding can take below `least`: float32 takes the greater of the two.

/**
 * On the CPU, a kernel works through a list of *calls* on one array of float64. A call is a row of integers:
 * where the result goes, where each of `arrays` starts, and then the values of `integers`.
 */
export interface Signature {
  readonly name: string;
  /** The inputs, each with its WGSL type. */
  readonly arrays: Readonly<Record<string, string>>;
  readonly integers?: readonly string[];
  /** Numbers that all calls of a list share. */
  readonly uniforms?: readonly string[];
  /** The WGSL type of the result. */
  readonly result: string;
  /**
   * Makes the kernel a sum over a run of records of this length. It has one array, whose place in a call is
   * followed by the end of the run, and its results are the terms of one record.
   */
  readonly sumsOver?: number;
}

/** Gives a value to a name, or to the number of the result at an index. */
export type Statement = readonly [target: string | number, expression: string];

export interface Kernel extends Signature {
  readonly statements: readonly Statement[];
}

/** The integers of one call, by name. */
export function callOf({ arrays, integers = [], sumsOver }: Signature): string[] {
  return ['out', ...Object.keys(arrays), ...(sumsOver ? ['end'] : []), ...integers];
}

/** The indices that a kernel writes. */
export function resultsOf({ statements }: Kernel): number[] {
  return statements.flatMap(([target]) => (typeof target === 'number' ? target : []));
}

/** Collects the statements of one kernel. */
export class Writer {
  readonly #statements: Statement[] = [];
  readonly #names: Map<string, string> = new Map();

  /** Computes `expression` once, and returns the name that holds it. */
  let(expression: string): string {
    const known = this.#names.get(expression);
    if (known) return known;
    const name = `t${this.#names.size}`;
    this.#names.set(expression, name);
    this.#statements.push([name, expression]);
    return name;
  }

  read(array: string, index: number): string {
    return this.let(`${array}[${index}]`);
  }

  write(index: number, expression: string): void {
    this.#statements.push([index, expression]);
  }

  kernel(signature: Signature): Kernel {
    return { ...signature, statements: this.#statements };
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
