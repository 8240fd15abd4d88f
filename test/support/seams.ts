import { fromFile } from 'geotiff';

/** The pixels of a GeoTIFF, with its width and its edges. */
export async function readGeoTiff(path) {
  const tiff = await fromFile(path);
  const image = await tiff.getImage();
  const [z] = await image.readRasters();
  await tiff.close();
  return { z, width: image.getWidth(), box: image.getBoundingBox() };
}

/** The RMS and the largest step between the pixels on the two sides of a square raster's middle lines. */
export function stepsAtSeams({ z, width }) {
  const half = width / 2;
  const steps = Array.from({ length: width }, (_, k) => [
    z[k * width + half] - z[k * width + half - 1],
    z[half * width + k] - z[(half - 1) * width + k],
  ]).flat();
  return { rms: Math.hypot(...steps) / Math.sqrt(steps.length), max: Math.max(...steps.map(Math.abs)) };
}
