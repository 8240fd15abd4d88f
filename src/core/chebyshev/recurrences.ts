// A series is a[0] / 2 + a[1] T₁(t) + … + a[n] Tₙ(t), where t runs from -1 to 1 across the domain.

/** The series at `t`, by Clenshaw's recurrence. */
export function clenshaw(a: Float64Array, t: number): number {
  if (Math.abs(t) > 0.5) return clenshawNearEnd(a, t);
  let current = 0;
  let previous = 0;
  for (let i = a.length - 1; i > 0; i--) {
    const next = 2 * t * current + (a[i] - previous);
    previous = current;
    current = next;
  }
  return t * current - previous + a[0] / 2;
}

/** Reinsch's form carries differences, since near ±1 the plain form multiplies rounding errors by n². */
function clenshawNearEnd(a: Float64Array, t: number): number {
  const end = Math.sign(t);
  const gap = t - end;
  let current = 0;
  let difference = 0;
  for (let i = a.length - 1; i > 0; i--) {
    difference = 2 * gap * current + (a[i] + end * difference);
    current = difference + end * current;
  }
  return gap * current + end * difference + a[0] / 2;
}

/** The derivative's coefficients on a domain of this `width`. The length is kept, so the last is zero. */
export function differentiateSeries(a: Float64Array, width: number): Float64Array {
  const derived = new Float64Array(a.length + 1);
  for (let i = a.length - 1; i > 0; i--) derived[i - 1] = derived[i + 1] + (4 * i * a[i]) / width;
  return derived.subarray(0, -1);
}

/** The coefficients of the antiderivative that is `valueAtStart` at t = -1. */
export function integrateSeries(a: Float64Array, width: number, valueAtStart: number): Float64Array {
  const integrated = new Float64Array(a.length + 1);
  for (let i = 1; i <= a.length; i++) integrated[i] = ((a[i - 1] - (a[i + 1] ?? 0)) * width) / (4 * i);
  integrated[0] = 2 * (valueAtStart - clenshaw(integrated, -1));
  return integrated;
}
