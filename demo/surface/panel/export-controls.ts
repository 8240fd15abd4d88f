// The sizes that go with the exports: a raster's pixel, and the interval of the contours.
import { element } from '../../shared/dom.js';
import { lengthOf, roundStep } from '../../shared/numbers.js';
import { cellSize, longerSide, type Scene } from '../scene.js';

/** The number in a field, unless it is left empty or is not above 0. */
export function chosenSize(id: 'pixel' | 'interval'): number | undefined {
  const { valueAsNumber } = element(id, HTMLInputElement);
  return valueAsNumber > 0 ? valueAsNumber : undefined;
}

/** About a cell, which keeps the surface's detail. A small surface gets some hundreds of pixels across. */
export function usualPixel({ spline }: Scene): number {
  const { domain } = spline;
  return Math.min(
    roundStep(Math.min(cellSize(spline), longerSide(domain) / 256) / 2),
    lengthOf(domain.x),
    lengthOf(domain.y),
  );
}

/** Shows what an empty field stands for, and in what unit. Sizes that were typed for another survey are cleared. */
export function suggestSizes(scene: Scene, isNewSurvey: boolean): void {
  const { units, contourStep } = scene;
  for (const [id, size, unit] of [
    ['pixel', usualPixel(scene), units.across],
    ['interval', contourStep, units.height],
  ] as const) {
    const field = element(id, HTMLInputElement);
    field.placeholder = String(size);
    if (isNewSurvey) field.value = '';
    element(`${id}-unit`).textContent = unit;
  }
}
