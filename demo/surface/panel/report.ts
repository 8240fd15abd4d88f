import type { ScatteredOptions, StageReport } from 'webgpu-splines';
import { create, element, showSummary } from '../../shared/dom.js';
import { duration, grouped, rounded } from '../../shared/format.js';
import type { Scene } from '../scene.js';

/** How a fit was asked for, and how long the call took. */
export interface Call {
  readonly options: ScatteredOptions;
  readonly milliseconds: number;
}

const STAGE_COLORS: readonly string[] = ['#2a7f8f', '#dba572', '#6fae8a', '#b8705a', '#8391c4', '#cdbd6a'];

/** `software` says that the GPU is an emulation, whose times must not pass for a GPU's. */
export function showReport({ report, dataset }: Scene, call: Call, software: boolean): void {
  const names = { cpu: 'CPU', gpu: software ? 'software GPU' : 'GPU' };
  const figures = {
    Points: grouped(report.points),
    [`Fit on ${names[report.backend]}`]: duration(call.milliseconds),
    Cells: report.cells.map(grouped).join(' × '),
    'RMS residual': rounded(report.residuals.rms),
    'Largest residual': rounded(report.residuals.max),
    ...(report.estimatedError !== undefined && { 'Held-out error': rounded(report.estimatedError) }),
  };
  showSummary(figures, [...dataset.warnings, ...report.warnings], asCode(call.options));

  const colored = (stage: StageReport, i: number, part: HTMLElement): HTMLElement => {
    part.style.setProperty('--color', STAGE_COLORS[i % STAGE_COLORS.length]);
    part.style.flexGrow = part.textContent ? '' : String(1000 * stage.milliseconds);
    return part;
  };
  const label = ({ name, backend, milliseconds }: StageReport): string =>
    `${name} ${duration(milliseconds)}${backend === report.backend ? '' : ` on ${names[backend]}`}`;
  element('stage-bar').replaceChildren(...report.stages.map((stage, i) => colored(stage, i, create('span'))));
  element('stages').replaceChildren(
    ...report.stages.map((stage, i) => colored(stage, i, create('li', label(stage)))),
  );
}

/** The call that gives this surface, to copy into a program. */
function asCode(options: ScatteredOptions): string {
  const given = Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${JSON.stringify(value).replaceAll('"', "'").replace(',', ', ')}`);
  const rest = given.length > 0 ? `, { ${given.join(', ')} }` : '';
  return `const { spline, report } = await engine.fitScattered({ x, y, z }${rest});`;
}
