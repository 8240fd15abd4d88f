import type { Domain, Interval, ScatteredOptions, ScatteredReport } from 'webgpu-splines';
import { element } from '../../shared/dom.js';
import { grouped, rounded } from '../../shared/format.js';
import { Slider } from '../../shared/slider.js';
import { divide } from '../scene.js';

/** The controls that shape the fit. */
export class FitControls {
  readonly #method: HTMLSelectElement = element('method', HTMLSelectElement);
  readonly #resolution: Slider = new Slider('resolution', (cells) => `${grouped(Math.round(cells))} cells`);
  readonly #smoothing: Slider = new Slider('smoothing', (value) => rounded(value, 2));

  constructor(onChange: () => void) {
    element('fit').addEventListener('change', () => {
      this.#smoothing.disabled = this.#method.value !== 'multilevel';
      onChange();
    });
  }

  get backend(): 'auto' | 'gpu' | 'cpu' {
    return element('backend', HTMLSelectElement).value as 'auto' | 'gpu' | 'cpu';
  }

  /** The options for points within `extent`. */
  options(extent: Domain): ScatteredOptions {
    const across = this.#resolution.value;
    const smoothing = this.#smoothing.value;
    const shared = {
      smoothness: element('smoothness', HTMLSelectElement).value === '2' ? 2 : undefined,
      cells: across === undefined ? undefined : divide(extent, across),
      outliers: element('outliers', HTMLSelectElement).value === 'reject' ? 'reject' : undefined,
      limits: chosenLimits(),
    } as const;
    switch (this.#method.value) {
      // The local methods' own defaults are cautious: they settle for planes, and look faceted.
      case 'polynomial':
        return { method: 'polynomial', degree: 3, minSingularValue: 1 / 32, ...shared };
      case 'hybrid':
        return { method: 'hybrid', ...shared };
      case 'rbf':
        return { method: 'rbf', ...shared };
      default:
        return { ...shared, smoothing: smoothing && Number(smoothing.toPrecision(2)) };
    }
  }

  /** Moves the automatic sliders to what the fit chose. */
  follow({ cells, options }: ScatteredReport): void {
    this.#resolution.suggest(Math.max(...cells));
    if (options.method === 'multilevel') this.#smoothing.suggest(options.smoothing);
  }

  withoutGpu(): void {
    const option = element('backend-gpu', HTMLOptionElement);
    option.disabled = true;
    if (option.selected) element('backend', HTMLSelectElement).value = 'auto';
  }
}

/** An empty field is an open end. */
function chosenLimits(): Interval | undefined {
  const [min, max] = ['lowest', 'highest'].map((id) => element(id, HTMLInputElement).valueAsNumber);
  if (Number.isNaN(min) && Number.isNaN(max)) return undefined;
  return [Number.isNaN(min) ? -Infinity : min, Number.isNaN(max) ? Infinity : max];
}
