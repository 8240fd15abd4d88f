import type { MaskOption } from 'webgpu-splines';
import { element } from '../../shared/dom.js';
import { messageOf, rounded } from '../../shared/format.js';
import { Slider } from '../../shared/slider.js';
import { longerSide, type Masks, type Scene } from '../scene.js';
import { withUnit } from '../units.js';

/** The controls that leave out part of the surface: an outline, and a distance from the data. */
export class MaskControls {
  readonly #outline: HTMLSelectElement = element('outline', HTMLSelectElement);
  readonly #distance: Slider = new Slider('mask', (distance) => withUnit(rounded(distance, 2), this.#unit));
  #unit: string = '';
  #file: File | undefined;

  constructor(onChange: () => void) {
    const picker = element('outline-file', HTMLInputElement);
    let chosen = this.#outline.value;
    this.#distance.on('change', onChange);
    this.#outline.addEventListener('change', () => {
      if (this.#outline.value === 'pick') {
        // Until a file is picked, nothing has changed.
        this.#outline.value = chosen;
        picker.click();
      } else {
        chosen = this.#outline.value;
        onChange();
      }
    });
    picker.addEventListener('change', () => {
      this.#file = picker.files?.[0];
      picker.value = '';
      Object.assign(element('outline-picked'), { hidden: false, textContent: this.#file?.name });
      this.#outline.value = chosen = 'file';
      onChange();
    });
  }

  async masksFor({ spline, units }: Scene): Promise<Masks> {
    this.#unit = units.across;
    this.#distance.unit = longerSide(spline.domain);
    const { value } = this.#outline;
    const mask =
      value === 'file' && this.#file ? await parse(this.#file) : value === 'footprint' ? value : undefined;
    return { maxDistance: this.#distance.value, mask };
  }
}

/** The library checks what it holds. */
async function parse(file: File): Promise<MaskOption> {
  try {
    return JSON.parse(await file.text());
  } catch (error) {
    throw new Error(`${file.name} is not GeoJSON: ${messageOf(error)}`);
  }
}
