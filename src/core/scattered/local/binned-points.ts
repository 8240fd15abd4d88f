/** The points in the order of their keys, so that every node is one run of them. */
export interface BinnedPoints {
  /** One more than the points: the last is above every key. */
  readonly keys: Int32Array;
  /** x, y, x, y… */
  readonly sites: Int32Array;
  /** x and y in cells, and z: three numbers a point. */
  readonly coordinates: Float64Array;
  readonly weights?: Float64Array;
  /** Where each bin starts. Any node above the bins spans two entries, so this is a pyramid of counts. */
  readonly starts: Int32Array;
}
