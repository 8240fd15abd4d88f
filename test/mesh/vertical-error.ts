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

/** Whether a uniform mesh of square quads, with at least so many triangles, meets `tolerance` at `points`. */
export function uniformMeets(spline, triangles, points, tolerance) {
  const { x, y } = spline.domain;
  const [width, height] = [x[1] - x[0], y[1] - y[0]];
  const nx = Math.ceil(Math.sqrt((triangles / 2) * (width / height)));
  const [stepX, stepY] = [width / nx, height / Math.ceil(triangles / 2 / nx)];
  const node = (i, j) => spline.at(x[0] + i * stepX, y[0] + j * stepY);
  // Only the triangle under each point is built, so the mesh may be of any size.
  return points.x.every((atX, n) => {
    const [u, v] = [(atX - x[0]) / stepX, (points.y[n] - y[0]) / stepY];
    const [i, j, s, t] = [Math.floor(u), Math.floor(v), u % 1, v % 1];
    const flat =
      s + t < 1
        ? (1 - s - t) * node(i, j) + s * node(i + 1, j) + t * node(i, j + 1)
        : (s + t - 1) * node(i + 1, j + 1) + (1 - t) * node(i + 1, j) + (1 - s) * node(i, j + 1);
    return Math.abs(flat - spline.at(atX, points.y[n])) <= tolerance;
  });
}
