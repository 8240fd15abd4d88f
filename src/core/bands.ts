/** The cell rows `[from, to)`. */
export interface Band {
  readonly from: number;
  readonly to: number;
}

/** Cuts `rows` into bands of `height` rows, or of one row if that is less. */
export function bandsOf(rows: number, height: number): Band[] {
  const step = Math.max(1, Math.floor(height));
  return Array.from({ length: Math.ceil(rows / step) }, (_, n) => ({
    from: n * step,
    to: Math.min(rows, (n + 1) * step),
  }));
}
