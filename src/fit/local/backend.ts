import type { Eventual, Flow } from '../../core/flow.js';
import type { Band } from '../../core/scattered/local/assembly.js';
import type { Backend } from '../../core/scattered/report.js';
import type { TriangularSpline } from '../../core/triangular/spline.js';

/** Carries out one plan. `Fits` is the form in which a band's local fits pass from stage 1 to stage 2. */
export interface LocalBackend<Fits = unknown> {
  readonly fitsOn: Backend;
  readonly extendsOn: Backend;
  /** Sorts the points into bins, from which a fitter gathers its disks. */
  bin(): Flow<Fitter<Fits>>;
  extender(): Extender<Fits>;
}

/** Stage 1: a polynomial for each triangle of the layout, from the points around it. */
export interface Fitter<Fits> {
  /** From the bottom up, each as tall as the fitter has room for. */
  bands(): Iterable<Band>;
  fit(band: Band): Flow<Fits>;
  /** Once all bands are fitted, what became of each slot: see outcomes.ts. */
  outcomes(): Eventual<Uint8Array>;
}

/** Stage 2: the smooth spline that those polynomials determine. */
export interface Extender<Fits> {
  add(band: Band, fits: Fits): Flow<void>;
  finish(coverage: Uint8Array): Eventual<TriangularSpline>;
}
