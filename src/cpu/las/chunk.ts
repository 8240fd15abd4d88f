import type { ArithmeticDecoder } from './arithmetic.js';

/** One part of a record, as the LASzip record of a file lists it. */
export interface Item {
  readonly type: number;
  readonly size: number;
}

/** The types of item that are told apart. */
export const ITEM = {
  extraBytes: 0,
  point: 6,
  time: 7,
  color: 8,
  wavePacket: 9,
  layeredPoint: 10,
  layeredColorAndInfrared: 12,
  layeredExtraBytes: 14,
} as const;

/** A decoder gives this much of each record, and of that only the position, returns, flags and class. */
export const DECODED_BYTES: number = 20;

/** Decodes the points of one chunk that follow its first record, which is stored as it is. */
export interface ChunkDecoder {
  /** The coded streams that it reads. */
  readonly streams: readonly ArithmeticDecoder[];
  /** Writes the next point as a record at `at`. */
  next(records: DataView, at: number): void;
}
