import { type Band, bandsOf } from '../../core/bands.js';
import { type DescentPlan, ridgesOf, rowsOfBand } from '../../core/scattered/multilevel/descent.js';
import { CUBIC, rowsInWindows } from '../../core/scattered/multilevel/levels.js';
import { cubicsOfPlane } from '../../core/scattered/multilevel/trend.js';
import type { Span } from '../buffers.js';
import type { GpuScope } from '../scope.js';
import { DESCEND } from './kernels.js';
import { CELLS_PER_SUBMISSION, type DeviceLevel } from './level.js';

/** Bands whose windows, with their border, fit one view of the finest level. */
export function deviceBands(finest: DeviceLevel, border: number): Band[] {
  const [nx, ny] = finest.cells;
  const viewable = ny <= finest.tileRows ? ny : finest.tileRows - 2 * (border + 1);
  return bandsOf(ny, Math.min(viewable, Math.max(16, CELLS_PER_SUBMISSION / nx)));
}

/** Records the descent to the finest cubics of a band and its border. Heights are in the device's unit. */
export function descendOnDevice(
  gpu: GpuScope,
  plan: DescentPlan,
  pyramid: readonly DeviceLevel[],
  band: Band,
): Span {
  const border = plan.extension.smoothness;
  const [rows, ridges] = [rowsOfBand(plan.extension, band), ridgesOf(plan)];
  const widths = [...pyramid.map(({ cells }) => cells[0]), 1];
  const counts = rows.map(({ from, to }, k) => (to - from) * (widths[k] + 2 * border));
  const plane = cubicsOfPlane(plan.totals.trend, plan.extension.cells, rows[pyramid.length], border);
  let parents = gpu.upload(Float32Array.from(plane));
  for (let k = pyramid.length - 1; k >= 0; k--) {
    const cubics = gpu.scratch(4 * CUBIC * counts[k]);
    const params = {
      border,
      firstRow: rows[k].from,
      count: counts[k],
      parentWidth: widths[k + 1],
      parentFirstRow: rows[k + 1].from,
      finestRows: k === 0 ? plan.extension.cells[1] : 0,
    };
    pyramid[k].read(rowsInWindows(rows[k], pyramid[k].cells[1]), ({ buffers, uniforms }) =>
      gpu.dispatch(DESCEND, counts[k], { ...buffers, parents, cubics }, params, {
        ...uniforms,
        levelRidge: { ...ridges[k] },
      }),
    );
    gpu.release(parents);
    parents = cubics;
  }
  return parents;
}
