import type { Region } from '../../core/mask/region.js';

export type Position = [x: number, y: number];

/** The parts of a line that lie in a region. A ring that stays whole stays closed. */
export function clipLine(line: Position[], region: Region): Position[][] {
  const parts: Position[][] = [];
  let last: Position | undefined;
  const keep = (from: Position, to: Position): void => {
    if (isSame(from, to) || !region.contains((from[0] + to[0]) / 2, (from[1] + to[1]) / 2)) return;
    if (last && isSame(last, from)) parts[parts.length - 1].push(to);
    else parts.push([from, to]);
    last = to;
  };
  for (let n = 1; n < line.length; n++) {
    const [[x0, y0], [x1, y1]] = [line[n - 1], line[n]];
    let from = line[n - 1];
    for (const share of region.crossings(x0, y0, x1, y1)) {
      if (share === 1) continue;
      const to: Position = [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
      keep(from, to);
      from = to;
    }
    keep(from, line[n]);
  }
  // A ring is not broken where it happens to start.
  if (parts.length > 1 && last && isSame(last, parts[0][0])) {
    parts[0] = (parts.pop() as Position[]).concat(parts[0].slice(1));
  }
  return parts;
}

export function isSame(a: Position, b: Position): boolean {
  return a[0] === b[0] && a[1] === b[1];
}
