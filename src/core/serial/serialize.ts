// The fields of each type of spline. Saved files must open for ever: add types, but never change one.
import { BezierPatches } from '../bezier/patches.js';
import { ChebyshevSeries } from '../chebyshev/chebyshev-series.js';
import { BSplineCurve } from '../curve/bspline-curve.js';
import { SplineError, show } from '../errors.js';
import { BSplineSurface } from '../grid/bspline-surface.js';
import { oneOf } from '../options.js';
import { BSplinePath } from '../path/bspline-path.js';
import { TriangularSpline } from '../triangular/spline.js';
import { type Contents, damaged, type Field, pack, unpack } from './container.js';

/** A spline of any type. */
export type Spline =
  BSplineCurve | ChebyshevSeries | BSplineSurface | TriangularSpline | BezierPatches | BSplinePath;

const TYPE = {
  curve: 1,
  chebyshev: 2,
  surface: 3,
  triangular: 4,
  patches: 5,
  path: 6,
  periodicCurve: 7,
} as const;
const NOTE_TAG_BYTES: number = 4;

/**
 * A spline as bytes, exactly. Every later release will read them.
 *
 * @example
 * await writeFile('dem.spline', serialize(spline));
 */
export function serialize(spline: Spline): Uint8Array<ArrayBuffer> {
  return pack(contentsOf(spline));
}

/**
 * The spline that `serialize` saved. It shares no memory with `bytes`.
 *
 * @throws A `SplineError` with the code `'unsupported-format'`, `'unsupported-version'` or `'corrupt-file'`.
 *
 * @example
 * const spline = deserialize(await readFile('dem.spline'));
 */
export function deserialize(bytes: Uint8Array | ArrayBuffer): Spline {
  const { type, fields } = unpack(bytes);
  const reader = new FieldReader(fields);
  try {
    const spline = splineOf(type, reader);
    reader.skipNotes();
    return spline;
  } catch (error) {
    const refused =
      error instanceof SplineError && !['corrupt-file', 'unsupported-version'].includes(error.code);
    throw refused ? damaged(error.message, error) : error;
  }
}

function contentsOf(spline: Spline): Contents {
  const list = (...values: number[]): Float64Array => Float64Array.from(values);
  if (spline instanceof BSplineCurve) {
    const type = spline.periodic ? TYPE.periodicCurve : TYPE.curve;
    return { type, fields: [list(spline.degree), spline.knots, spline.coefficients] };
  }
  if (spline instanceof ChebyshevSeries) {
    return { type: TYPE.chebyshev, fields: [list(...spline.domain), spline.coefficients] };
  }
  if (spline instanceof BSplineSurface) {
    const { degree, knotsX, knotsY, coefficients } = spline;
    return { type: TYPE.surface, fields: [list(...degree), knotsX, knotsY, coefficients] };
  }
  if (spline instanceof TriangularSpline) {
    const { smoothness, cells, domain, coefficients, coverage = new Uint8Array(0) } = spline;
    const frame = list(smoothness, ...cells, ...domain.x, ...domain.y);
    return { type: TYPE.triangular, fields: [frame, coefficients, coverage] };
  }
  if (spline instanceof BezierPatches) {
    return { type: TYPE.patches, fields: [list(spline.degree, spline.dimension), spline.controlPoints] };
  }
  if (spline instanceof BSplinePath) {
    const { degree, dimension, closed, knots, controlPoints, weights = list() } = spline;
    return { type: TYPE.path, fields: [list(degree, dimension, +closed), knots, controlPoints, weights] };
  }
  throw new SplineError(
    'invalid-argument',
    `spline must be a spline of this library, but is ${show(spline)}`,
  );
}

/** The constructors check the values. */
function splineOf(type: number, read: FieldReader): Spline {
  switch (type) {
    case TYPE.curve:
    case TYPE.periodicCurve: {
      const [degree] = read.doubles(1);
      const periodic = type === TYPE.periodicCurve;
      return new BSplineCurve({ degree, periodic, knots: read.doubles(), coefficients: read.doubles() });
    }
    case TYPE.chebyshev: {
      const [min, max] = read.doubles(2);
      return new ChebyshevSeries({ domain: [min, max], coefficients: read.doubles() });
    }
    case TYPE.surface: {
      const [degreeX, degreeY] = read.doubles(2);
      const [knotsX, knotsY, coefficients] = [read.doubles(), read.doubles(), read.doubles()];
      return new BSplineSurface({ degree: [degreeX, degreeY], knotsX, knotsY, coefficients });
    }
    case TYPE.triangular: {
      const [smoothness, nx, ny, left, right, bottom, top] = read.doubles(7);
      const [coefficients, coverage] = [read.doubles(), read.bytes()];
      return new TriangularSpline({
        smoothness: smoothness as 1 | 2,
        cells: [nx, ny],
        domain: { x: [left, right], y: [bottom, top] },
        coefficients,
        coverage: coverage.length > 0 ? coverage : undefined,
      });
    }
    case TYPE.patches: {
      const [degree, dimension] = read.doubles(2);
      return new BezierPatches({ degree, dimension: dimension as 1 | 3, controlPoints: read.doubles() });
    }
    case TYPE.path: {
      const [degree, dimension, closed, ...more] = read.doubles();
      if (more.length > 0) throw laterRelease(`${3 + more.length} settings of a path`);
      const [knots, controlPoints, weights] = [read.doubles(), read.doubles(), read.doubles()];
      return new BSplinePath({
        degree,
        dimension: dimension as 2 | 3,
        closed: oneOf('closed', closed, [0, 1]) === 1,
        knots,
        controlPoints,
        weights: weights.length > 0 ? weights : undefined,
      });
    }
    default:
      throw laterRelease(`type ${type}`);
  }
}

function laterRelease(what: string): SplineError {
  return new SplineError('unsupported-version', `the saved spline has ${what}, which this release lacks`);
}

/** Hands out fields in order, and refuses any that is not of the expected kind. */
class FieldReader {
  readonly #fields: Iterator<Field, undefined>;
  #taken: number = 0;

  constructor(fields: Iterator<Field, undefined>) {
    this.#fields = fields;
  }

  doubles(count?: number): Float64Array {
    const field = this.#next();
    if (field instanceof Float64Array && field.length === (count ?? field.length)) return field;
    throw damaged(`field ${this.#taken} must be ${count ?? 'a list of'} doubles`);
  }

  bytes(): Uint8Array {
    const field = this.#next();
    if (field instanceof Uint8Array) return field;
    throw damaged(`field ${this.#taken} must be a list of bytes`);
  }

  /** A later release may append notes, which never change the spline. */
  skipNotes(): void {
    for (let field = this.#next(); field; field = this.#next()) {
      if (field instanceof Uint8Array && field.length >= NOTE_TAG_BYTES) continue;
      throw damaged(`field ${this.#taken} is neither a part of the spline nor a note`);
    }
  }

  #next(): Field | undefined {
    this.#taken++;
    return this.#fields.next().value;
  }
}
