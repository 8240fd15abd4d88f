// What a worker can be asked to do. A task is `(input, state) => Result | Steps<Result>`, where `state` is an
// object, empty at first, that belongs to one job on one worker.
import { evaluateSlice, holdSpline } from './evaluate.js';
import { decodeLaz } from './las/decode.js';
import { fitTriangles, holdBinnedPoints } from './local-fits.js';
import { addBucket, descendBand, releaseMoments } from './multilevel-tasks.js';

export const TASKS = {
  decodeLaz,
  holdSpline,
  evaluateSlice,
  holdBinnedPoints,
  fitTriangles,
  addBucket,
  releaseMoments,
  descendBand,
} as const;
