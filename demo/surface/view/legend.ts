import { create, element } from '../../shared/dom.js';
import { grouped, toStep } from '../../shared/format.js';
import { lengthOf, spaced } from '../../shared/numbers.js';
import type { Scene } from '../scene.js';
import { type ColorScale, HEIGHT_COLORS, RESIDUAL_COLORS } from './colors.js';
import type { Look } from './view.js';

export function showLegend({ heights, contourStep, residualLimit, dataset }: Scene, look: Look): void {
  const drawn = dataset.sample.x.length;
  const sampled =
    (look.points || look.residuals) && drawn < dataset.count ? ` · ${grouped(drawn)} points drawn` : '';
  if (look.residuals) {
    const ticks = [`−${grouped(residualLimit)}`, '0', `+${grouped(residualLimit)}`];
    fill(`Data minus surface${sampled}`, RESIDUAL_COLORS, ticks);
  } else {
    const ticks = Array.from(spaced(heights, 3), (height) => toStep(height, lengthOf(heights) / 100));
    const contours = look.contours ? ` · contours every ${grouped(contourStep)}` : '';
    fill(`Height${contours}${sampled}`, HEIGHT_COLORS, ticks);
  }
}

function fill(title: string, colors: ColorScale, ticks: readonly string[]): void {
  element('legend').hidden = false;
  element('legend-title').textContent = title;
  element('legend-colors').style.background = `linear-gradient(to right, ${colors.join()})`;
  element('legend-ticks').replaceChildren(...ticks.map((tick) => create('span', tick)));
}
