/** The height of a mesh above each point, or NaN where it has no triangle. It reads only the mesh's arrays. */
export function heightsOn({ origin, positions, indices }, points) {
  const [x, y] = [points.x, points.y].map((column, axis) =>
    Float64Array.from(column, (at) => at - origin[axis]),
  );
  const side = Math.ceil(Math.sqrt(x.length / 4));
  const [columnOf, rowOf] = [x, y].map((column) => {
    const min = column.reduce((a, b) => Math.min(a, b));
    const width = column.reduce((a, b) => Math.max(a, b)) - min;
    return (at) => Math.min(Math.max(Math.floor(((at - min) / width) * side), 0), side - 1);
  });
  const bins = Array.from({ length: side * side }, () => []);
  for (let n = 0; n < x.length; n++) bins[rowOf(y[n]) * side + columnOf(x[n])].push(n);

  const heights = new Float64Array(x.length).fill(NaN);
  for (let at = 0; at < indices.length; at += 3) {
    const [xs, ys, zs] = [0, 1, 2].map((axis) =>
      [0, 1, 2].map((corner) => positions[3 * indices[at + corner] + axis]),
    );
    const area = (xs[1] - xs[0]) * (ys[2] - ys[0]) - (ys[1] - ys[0]) * (xs[2] - xs[0]);
    const visit = (n) => {
      const b = ((x[n] - xs[0]) * (ys[2] - ys[0]) - (y[n] - ys[0]) * (xs[2] - xs[0])) / area;
      const c = ((xs[1] - xs[0]) * (y[n] - ys[0]) - (ys[1] - ys[0]) * (x[n] - xs[0])) / area;
      if (Math.min(b, c, 1 - b - c) >= -1e-12)
        heights[n] = origin[2] + zs[0] + b * (zs[1] - zs[0]) + c * (zs[2] - zs[0]);
    };
    for (let row = rowOf(Math.min(...ys)); row <= rowOf(Math.max(...ys)); row++) {
      for (let column = columnOf(Math.min(...xs)); column <= columnOf(Math.max(...xs)); column++)
        bins[row * side + column].forEach(visit);
    }
  }
  return heights;
}
