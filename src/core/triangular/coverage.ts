import type { Cells } from '../scattered/frame.js';

/**
 * The distance from the centre of every cell to the centre of the nearest covered one, in cell widths.
 * `aspect` is a cell's height over its width. This is Felzenszwalb and Huttenlocher's exact transform
 * ("Distance transforms of sampled functions", 2012), which takes linear time.
 */
export function distanceTransform(coverage: Uint8Array, [nx, ny]: Cells, aspect: number): Float32Array {
  const distances = rowsToCoverage(coverage, nx);
  const envelope: Envelope = {
    columns: new Int32Array(nx),
    heights: new Float64Array(nx),
    starts: new Float64Array(nx),
  };
  for (let j = 0; j < ny; j++) spreadAlongRow(distances.subarray(j * nx, (j + 1) * nx), aspect, envelope);
  return distances;
}

/** For every cell, how many rows away the nearest covered cell of its own column is. */
function rowsToCoverage(coverage: Uint8Array, nx: number): Float32Array {
  const rows = new Float32Array(coverage.length);
  for (let at = 0; at < rows.length; at++) {
    if (coverage[at] === 0) rows[at] = at < nx ? Infinity : rows[at - nx] + 1;
  }
  for (let at = rows.length - nx - 1; at >= 0; at--) {
    if (rows[at + nx] + 1 < rows[at]) rows[at] = rows[at + nx] + 1;
  }
  return rows;
}

/** The parabolas `height + (i − column)²` that are lowest somewhere, each from its `start` on. */
interface Envelope {
  readonly columns: Int32Array;
  readonly heights: Float64Array;
  readonly starts: Float64Array;
}

function spreadAlongRow(row: Float32Array, aspect: number, { columns, heights, starts }: Envelope): void {
  let count = 0;
  for (let i = 0; i < row.length; i++) {
    const height = (row[i] * aspect) ** 2;
    if (height === Infinity) continue;
    let start = -Infinity;
    for (; count > 0; count--) {
      const column = columns[count - 1];
      start = ((height - heights[count - 1]) / (i - column) + i + column) / 2;
      if (start > starts[count - 1]) break;
    }
    columns[count] = i;
    heights[count] = height;
    starts[count++] = start;
  }
  for (let i = 0, k = 0; i < row.length && count > 0; i++) {
    while (k + 1 < count && starts[k + 1] < i) k++;
    row[i] = Math.sqrt(heights[k] + (i - columns[k]) ** 2);
  }
}
