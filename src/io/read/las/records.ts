import { allocatePoints, type PointColumns } from '../../../core/scattered/points.js';
import { viewOf } from '../../bytes.js';
import type { LasHeader } from './header.js';

/** Point records one after another, each `stride` bytes long. */
export interface Records {
  readonly bytes: Uint8Array;
  readonly stride: number;
}

/** Turns the records of one file into points, and counts what it meets. */
export class RecordDecoder {
  /** How many points of each class were met, withheld ones aside. */
  readonly classCounts: Float64Array = new Float64Array(256);
  readonly #header: LasHeader;
  readonly #keptClasses: Uint8Array = new Uint8Array(256);

  constructor(header: LasHeader, classes: readonly number[] | undefined) {
    this.#header = header;
    if (!classes) this.#keptClasses.fill(1);
    for (const kept of classes ?? []) this.#keptClasses[kept] = 1;
  }

  /** The points that are of a kept class and not withheld. */
  decode({ bytes, stride }: Records): PointColumns {
    const { pointFormat, scale, offset } = this.#header;
    const [scaleX, scaleY, scaleZ] = scale;
    const [offsetX, offsetY, offsetZ] = offset;
    // Formats 0 to 5 pack five bits of class and three flags into byte 15; later ones give the class byte 16.
    const [classAt, classMask, withheldBit] = pointFormat < 6 ? [15, 0x1f, 0x80] : [16, 0xff, 0x04];
    const keptClasses = this.#keptClasses;
    const classCounts = this.classCounts;
    const view = viewOf(bytes);
    const points = allocatePoints(bytes.length / stride, false);
    const { x, y, z } = points;
    let count = 0;
    for (let at = 0; at < bytes.length; at += stride) {
      if (bytes[at + 15] & withheldBit) continue;
      const classification = bytes[at + classAt] & classMask;
      classCounts[classification]++;
      if (keptClasses[classification] === 0) continue;
      x[count] = view.getInt32(at, true) * scaleX + offsetX;
      y[count] = view.getInt32(at + 4, true) * scaleY + offsetY;
      z[count] = view.getInt32(at + 8, true) * scaleZ + offsetZ;
      count++;
    }
    if (count === x.length) return points;
    // Views would keep the room of the dropped points alive.
    return { x: x.slice(0, count), y: y.slice(0, count), z: z.slice(0, count) };
  }
}
