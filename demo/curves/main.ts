// The curve page: noisy data, a smoothing spline, its knots and a derivative; and a path to drag.
import { type BSplineCurve, type Interval, smoothCurve } from 'webgpu-splines';
import { element, showSummary } from '../shared/dom.js';
import { duration, grouped, rounded } from '../shared/format.js';
import { spaced } from '../shared/numbers.js';
import { Slider } from '../shared/slider.js';
import { startPathEditor } from './path-editor.js';
import { plot } from './plot.js';
import { type Series, sampleSignal } from './signals.js';

interface Fitted {
  readonly data: Series;
  readonly spline: BSplineCurve;
}

const DOMAIN: Interval = [0, 10];
const LINE_POINTS: number = 2000;

const signal: HTMLSelectElement = element('signal', HTMLSelectElement);
const noise: HTMLSelectElement = element('noise', HTMLSelectElement);
const order: HTMLSelectElement = element('order', HTMLSelectElement);
const curvePlot: SVGSVGElement = element('curve-plot', SVGSVGElement);
const smoothing: Slider = new Slider('smoothing', rounded);

function fitSignal(): Fitted {
  const deviation = Number(noise.value);
  const data = sampleSignal(signal.value, deviation);
  // The noise alone accounts for this sum of squares.
  smoothing.unit = data.x.length * deviation ** 2;
  const chosen = smoothing.value && Number(smoothing.value.toPrecision(3));

  const start = performance.now();
  const { spline, report } = smoothCurve(data, { smoothing: chosen });
  const figures = {
    Points: grouped(data.x.length),
    Knots: grouped(new Set(spline.knots).size),
    'Fit time': duration(performance.now() - start),
    'RMS residual': rounded(Math.sqrt(report.sumOfSquares / data.x.length)),
    Integral: rounded(spline.integral(), 4),
  };
  const options = chosen ? `, { smoothing: ${chosen} }` : '';
  showSummary(figures, report.warnings, `const { spline, report } = smoothCurve({ x, y }${options});`);
  smoothing.suggest(report.smoothing);
  return { data, spline };
}

function draw({ data, spline }: Fitted): void {
  const trace = (curve: BSplineCurve, x: Float64Array): Series => ({ x, y: curve.evaluate({ x }).value });
  const line = spaced(spline.domain, LINE_POINTS);
  plot(curvePlot, DOMAIN, [
    { kind: 'data', ...data },
    { kind: 'spline', ...trace(spline, line) },
    { kind: 'knots', ...trace(spline, Float64Array.from(new Set(spline.knots))) },
  ]);

  let derivative = spline;
  for (let i = 0; i < Number(order.value); i++) derivative = derivative.derivative();
  element('derivative-title').textContent = `${order.selectedOptions[0].text} derivative`;
  plot(element('derivative-plot', SVGSVGElement), DOMAIN, [{ kind: 'spline', ...trace(derivative, line) }]);
}

let fitted: Fitted = fitSignal();
element('panel').addEventListener('input', () => {
  fitted = fitSignal();
  draw(fitted);
});
new ResizeObserver(() => draw(fitted)).observe(curvePlot);
startPathEditor();
