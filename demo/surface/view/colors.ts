// The colour scales, shared by both views and the legend.

/** Evenly spaced CSS colours, from the lowest value to the highest. */
export type ColorScale = readonly string[];

export const HEIGHT_COLORS: ColorScale = [
  '#2a6f7f',
  '#4b9a8b',
  '#93b987',
  '#d9cd92',
  '#dba572',
  '#c58a70',
  '#f7f0e8',
];

/** Blue below the surface and red above it, which colour-blind eyes tell apart too. */
export const RESIDUAL_COLORS: ColorScale = ['#17489c', '#5fa2d9', '#f4f2ee', '#ec8d5c', '#b0182b'];

export const SHADES: number = 256;

/** A scale as a row of `SHADES` RGBA pixels. */
export function colorTable(scale: ColorScale): Uint8ClampedArray<ArrayBuffer> {
  const context = new OffscreenCanvas(SHADES, 1).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('this browser cannot draw on a canvas');
  const gradient = context.createLinearGradient(0, 0, SHADES, 0);
  for (const [i, color] of scale.entries()) gradient.addColorStop(i / (scale.length - 1), color);
  context.fillStyle = gradient;
  context.fillRect(0, 0, SHADES, 1);
  return context.getImageData(0, 0, SHADES, 1).data;
}
