// The scale bar and the north arrow.
import { element } from '../../shared/dom.js';
import { rounded } from '../../shared/format.js';
import { roundStep } from '../../shared/numbers.js';
import { type Units, withUnit } from '../units.js';
import type { Bearings } from './view.js';

/** The bar is the first round length that is at least this many CSS pixels long. */
const SHORTEST: number = 50;

export function showBearings({ perPixel, north }: Bearings, { ground }: Units): void {
  const length = roundStep(SHORTEST * perPixel);
  element('bearings').hidden = false;
  element('north', SVGElement).style.rotate = `${north}rad`;
  element('scale').style.width = `${length / perPixel}px`;
  element('scale').textContent =
    ground === 'm' && length >= 1000 ? `${rounded(length / 1000)} km` : withUnit(rounded(length), ground);
}
