const GROUPED: Intl.NumberFormat = new Intl.NumberFormat('en', { maximumFractionDigits: 20 });

/** A number with all its digits, grouped in thousands. */
export function grouped(value: number): string {
  return GROUPED.format(value || 0).replace('-', '−');
}

/** A number to so many significant digits. */
export function rounded(value: number, digits: number = 3): string {
  const size = Math.abs(value);
  if (size > 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(digits - 1).replaceAll('-', '−');
  return grouped(Number(value.toPrecision(digits)));
}

/** A number with as many decimals as it takes to tell apart values that differ by `step`. */
export function toStep(value: number, step: number): string {
  const decimals = Math.min(20, Math.max(0, -Math.floor(Math.log10(step))));
  const fixed = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString('en', { ...fixed, signDisplay: 'negative' }).replace('-', '−');
}

export function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${rounded(milliseconds / 1000)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
