export { toPng } from './write/png.js';
export type { Raster } from './write/raster.js';
export { type ShadedImage, type ShadeOptions, shade } from './write/shade.js';
