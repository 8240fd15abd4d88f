import { PNG } from 'pngjs';

/** The colours on the screen in a rectangle, as `[r, g, b]`. */
export async function pixelsIn(page, clip) {
  const { data } = PNG.sync.read(Buffer.from(await page.screenshot({ clip, captureBeyondViewport: false })));
  return Array.from({ length: data.length / 4 }, (_, i) => [data[4 * i], data[4 * i + 1], data[4 * i + 2]]);
}

/** Those in the middle of an element, where no label lies over it. */
export async function pixelsOf(page, selector) {
  const { x, y, width, height } = await (await page.$(selector)).boundingBox();
  return pixelsIn(page, {
    x: x + 0.2 * width,
    y: y + 0.3 * height,
    width: 0.6 * width,
    height: 0.4 * height,
  });
}

/** The share of the pixels that pass a test. */
export function shareOf(pixels, test) {
  return pixels.filter(test).length / pixels.length;
}

/** The share of the pixels that differ visibly between two pictures. */
export function changed(before, after) {
  return shareOf(before, (pixel, i) => pixel.some((value, c) => Math.abs(value - after[i][c]) > 8));
}

/** The page's own background is grey, so these all come from a drawing. */
export const isColored = (pixel) => Math.max(...pixel) - Math.min(...pixel) > 20;
export const isGreen = ([r, g, b]) => g > r + 20 && g > b;
export const isWarm = ([r, g, b]) => r > g + 15 && r > b + 40;
export const isBlue = ([r, g, b]) => b > r + 40 && b > g + 15;
