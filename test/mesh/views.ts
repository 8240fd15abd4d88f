// Cameras for terrains, and a measure of what they see. It runs in Node and in Chrome.
import { heightsOn } from './vertical-error.js';

const cross = (u, v) =>
  [0, 1, 2].map((n) => u[(n + 1) % 3] * v[(n + 2) % 3] - u[(n + 2) % 3] * v[(n + 1) % 3]);
const unit = (vector) => vector.map((part) => part / Math.hypot(...vector));

/** A perspective view with z up. Its depth is 0.01 / distance, for a test of 'greater'. */
export function viewFrom(eye, target, width = 320, height = 240, focal = 2.5) {
  const forward = unit(target.map((at, axis) => at - eye[axis]));
  const right = unit(cross(forward, [0, 1e-9, 1]));
  const row = (direction, scale) =>
    [...direction, -direction.reduce((sum, part, axis) => sum + part * eye[axis], 0)].map(
      (part) => scale * part,
    );
  const rows = [
    row(right, (focal * height) / width),
    row(cross(right, forward), focal),
    [0, 0, 0, 0.01],
    row(forward, 1),
  ];
  return { matrix: [0, 1, 2, 3].flatMap((column) => rows.map((each) => each[column])), width, height };
}

/** Clip coordinates. */
export const project = ({ matrix }, [x, y, z]) =>
  [0, 1, 2, 3].map((row) => matrix[row] * x + matrix[4 + row] * y + matrix[8 + row] * z + matrix[12 + row]);

/** Pixels from the middle of the picture, or nothing for a point that is out of sight. */
export function pixelOf(view, point, margin = 1) {
  const [x, y, , w] = project(view, point);
  return Math.max(Math.abs(x), Math.abs(y)) <= margin * w
    ? [(view.width * x) / w / 2, (view.height * y) / w / 2]
    : undefined;
}

/** The largest distance on the screen between the tiles and the surface, at `count` points of each. */
export async function pixelErrorOf(tiles, view, heightsAt, random, count = 300) {
  let error = 0;
  for (const { region, mesh, segments } of tiles) {
    const [x, y] = [region.x, region.y].map(([min, max]) =>
      new Float64Array(count).map(() => min + (max - min) * (0.001 + 0.998 * random())),
    );
    const drawn = heightsOn({ ...mesh, indices: mesh.indices.subarray(0, 6 * segments ** 2) }, { x, y });
    for (const [n, z] of (await heightsAt({ x, y })).entries()) {
      const [there, here] = [pixelOf(view, [x[n], y[n], z]), pixelOf(view, [x[n], y[n], drawn[n]], Infinity)];
      if (there) error = Math.max(error, Math.hypot(there[0] - here[0], there[1] - here[1]));
    }
  }
  return error;
}

/** Lets a terrain finish its tiles for a view, and returns them. */
export async function settledTiles(terrain, view) {
  terrain.update(view);
  await terrain.settle();
  return terrain.update(view);
}
