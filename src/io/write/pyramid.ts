// The tiles of a raster and of its overviews, made in one walk that holds a few tiles for each level.

/** The pixels along the side of a tile. */
export const TILE: number = 512;

/** The size of one image of the pyramid, in pixels and in tiles. Level 0 is the raster itself. */
export interface Level {
  readonly width: number;
  readonly height: number;
  readonly across: number;
  readonly down: number;
}

/** A tile, counted from the north-west of its level. */
export interface TilePlace {
  readonly level: number;
  readonly i: number;
  readonly j: number;
}

/** Where the walk gets tiles, and where it leaves them. A tile has `TILE²` pixels, and NaN beyond the image. */
export interface TileWork {
  /** Whether a tile may have data. If not, it is skipped with all the finer ones under it. */
  mayHaveData(place: TilePlace): boolean | Promise<boolean>;
  /** The pixels of a tile of level 0. */
  read(place: TilePlace): Promise<Float32Array>;
  /** Takes each tile that has data. The pixels are good only until it returns. */
  keep(place: TilePlace, pixels: Float32Array): Promise<void>;
}

/** The levels of a raster: each has half the pixels of the last a side, down to a single tile. */
export function levelsOf(width: number, height: number): Level[] {
  const level = { width, height, across: Math.ceil(width / TILE), down: Math.ceil(height / TILE) };
  if (level.across * level.down === 1) return [level];
  return [level, ...levelsOf(Math.ceil(width / 2), Math.ceil(height / 2))];
}

/** The four tiles under an overview's tile, after one row and one column of their neighbours'. */
const MOSAIC: number = 2 * TILE + 1;

/**
 * Walks the quadtree of tiles, depth first. A pixel of an overview is the mean of the ground that it covers in
 * the level below, so overviews do not alias.
 */
export async function walkPyramid(levels: readonly Level[], work: TileWork): Promise<void> {
  const mosaics = levels.map((_, level) => new Float32Array(level > 0 ? MOSAIC * MOSAIC : 0));
  const margins = new Margins();

  const overview = async (place: TilePlace): Promise<Float32Array> => {
    const { level, i, j } = place;
    const mosaic = mosaics[level].fill(NaN);
    margins.take(place, mosaic);
    for (let quarter = 0; quarter < 4; quarter++) {
      const [a, b] = [quarter & 1, quarter >> 1];
      const pixels = await visit({ level: level - 1, i: 2 * i + a, j: 2 * j + b });
      for (let row = 0; pixels && row < TILE; row++) {
        mosaic.set(
          pixels.subarray(row * TILE, (row + 1) * TILE),
          (1 + b * TILE + row) * MOSAIC + 1 + a * TILE,
        );
      }
    }
    margins.leave(place, mosaic);
    const { width, height } = levels[level - 1];
    return halve(mosaic, boxWeights(width, i * TILE), boxWeights(height, j * TILE));
  };

  const visit = async (place: TilePlace): Promise<Float32Array | undefined> => {
    const { across, down } = levels[place.level];
    if (place.i >= across || place.j >= down || !(await work.mayHaveData(place))) return undefined;
    const pixels = await (place.level === 0 ? work.read(place) : overview(place));
    if (pixels.every(Number.isNaN)) return undefined;
    await work.keep(place, pixels);
    return pixels;
  };

  await visit({ level: levels.length - 1, i: 0, j: 0 });
}

/** The last column and the last row of each mosaic, until its neighbours to the east and south start with them. */
class Margins {
  readonly #columns: Map<string, Float32Array> = new Map();
  readonly #rows: Map<string, Float32Array> = new Map();

  leave({ level, i, j }: TilePlace, mosaic: Float32Array): void {
    const column = Float32Array.from({ length: MOSAIC }, (_, row) => mosaic[(row + 1) * MOSAIC - 1]);
    this.#columns.set(`${level} ${i + 1} ${j}`, column);
    this.#rows.set(`${level} ${i} ${j + 1}`, mosaic.slice(-MOSAIC));
  }

  take({ level, i, j }: TilePlace, mosaic: Float32Array): void {
    const key = `${level} ${i} ${j}`;
    mosaic.set(this.#rows.get(key) ?? []);
    for (const [row, value] of this.#columns.get(key)?.entries() ?? []) mosaic[row * MOSAIC] = value;
    this.#rows.delete(key);
    this.#columns.delete(key);
  }
}

/**
 * How much of the finer pixels 2k − 1, 2k and 2k + 1 lies under pixel k, for a tile's pixels from `first` on.
 * An overview spans the same ground as its `count` finer pixels, so if those are odd its own drift back over them:
 *
 *   finer     |  0  |  1  |  2  |  3  |  4  |
 *   overview  |    0    |    1    |    2    |
 */
function boxWeights(count: number, first: number): Float64Array {
  const halved = Math.ceil(count / 2);
  const drift = (k: number): number => ((count % 2) * k) / halved;
  const weights = new Float64Array(3 * Math.min(TILE, halved - first));
  for (let at = 0, k = first; at < weights.length; at += 3, k++)
    weights.set([drift(k), 1, 1 - drift(k + 1)], at);
  return weights;
}

/** The weighted means of those pixels of a mosaic that have data. */
function halve(mosaic: Float32Array, alongX: Float64Array, alongY: Float64Array): Float32Array {
  const pixels = new Float32Array(TILE * TILE).fill(NaN);
  const [sums, areas] = [new Float64Array(MOSAIC), new Float64Array(MOSAIC)];
  for (let j = 0; 3 * j < alongY.length; j++) {
    sums.fill(0);
    areas.fill(0);
    for (let b = 0; b < 3; b++) {
      const weight = alongY[3 * j + b];
      if (weight > 0) addRow(mosaic.subarray((2 * j + b) * MOSAIC), weight, sums, areas);
    }
    halveRow(sums, areas, alongX, pixels.subarray(j * TILE));
  }
  return pixels;
}

function addRow(row: Float32Array, weight: number, sums: Float64Array, areas: Float64Array): void {
  for (let i = 0; i < sums.length; i++) {
    if (Number.isNaN(row[i])) continue;
    sums[i] += weight * row[i];
    areas[i] += weight;
  }
}

function halveRow(sums: Float64Array, areas: Float64Array, weights: Float64Array, row: Float32Array): void {
  for (let i = 0; 3 * i < weights.length; i++) {
    const before = weights[3 * i];
    const after = weights[3 * i + 2];
    const area = before * areas[2 * i] + areas[2 * i + 1] + after * areas[2 * i + 2];
    if (area > 0) row[i] = (before * sums[2 * i] + sums[2 * i + 1] + after * sums[2 * i + 2]) / area;
  }
}
