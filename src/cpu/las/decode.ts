import { SplineError } from '../../core/errors.js';
import type { Steps } from '../../core/steps.js';
import { transfer } from '../transfer.js';
import { type ChunkDecoder, DECODED_BYTES, ITEM, type Item } from './chunk.js';
import { LayeredDecoder } from './layered.js';
import { PointwiseDecoder } from './pointwise.js';
import { type Selected, type Selection, selectPoints } from './records.js';

/** Points of a LAZ file that can be decoded without any others. */
export interface StoredChunk {
  /** What messages call it. */
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly count: number;
  /** False where the count is only what the header leaves over, so that more points may follow. */
  readonly counted: boolean;
  readonly items: readonly Item[];
  readonly selection: Selection;
}

/** The next `count` points of a chunk. Only the first piece of a chunk brings the chunk. */
export interface Piece {
  readonly chunk?: StoredChunk;
  readonly count: number;
}

interface State {
  chunk: StoredChunk;
  decoder: ChunkDecoder;
  left: number;
  records?: Uint8Array;
}

/** About two milliseconds of decoding. */
const STEP_BYTES: number = 2 ** 13 * DECODED_BYTES;
/** An encoder may pad a stream with a few bytes that are never read. */
const MOST_PADDING: number = 4;

/** A task: decodes a piece of a LAZ chunk, and selects from its points. */
export function* decodeLaz({ chunk, count }: Piece, state: State): Steps<Selected> {
  const length = count * DECODED_BYTES;
  if (!state.records || state.records.length < length) state.records = new Uint8Array(length);
  const { records } = state;
  if (chunk) {
    Object.assign(state, { chunk, decoder: checked(chunk, () => openChunk(chunk)), left: chunk.count });
    records.set(chunk.bytes.subarray(0, DECODED_BYTES));
  }
  const view = new DataView(records.buffer);
  for (let at = chunk ? DECODED_BYTES : 0; at < length; at += STEP_BYTES) {
    const end = Math.min(at + STEP_BYTES, length);
    checked(state.chunk, () => decodeRecords(state.decoder, view, at, end));
    yield { stage: 'read', fraction: at / length };
  }
  state.left -= count;
  checkStreams(state);
  const selected = selectPoints(records.subarray(0, length), DECODED_BYTES, state.chunk.selection);
  const { x, y, z } = selected.points;
  return transfer(selected, [x.buffer, y.buffer, z.buffer]);
}

function decodeRecords(decoder: ChunkDecoder, records: DataView, from: number, to: number): void {
  for (let at = from; at < to; at += DECODED_BYTES) decoder.next(records, at);
}

function openChunk({ bytes, count, items }: StoredChunk): ChunkDecoder {
  return new (items[0].type === ITEM.layeredPoint ? LayeredDecoder : PointwiseDecoder)(bytes, count, items);
}

/** The decoders throw a `RangeError` where a chunk ends too soon. */
function checked<Result>(chunk: StoredChunk, decode: () => Result): Result {
  try {
    return decode();
  } catch (cause) {
    throw cause instanceof RangeError ? damaged(chunk, cause) : cause;
  }
}

/** LAZ has no checksum, but after a wrong bit a stream hardly ever ends with its last point. */
function checkStreams({ chunk, decoder, left }: State): void {
  const ended = left === 0 && chunk.counted;
  if (decoder.streams.some(({ unread }) => unread < 0 || (ended && unread > MOST_PADDING)))
    throw damaged(chunk);
}

function damaged({ name }: StoredChunk, cause?: unknown): SplineError {
  return new SplineError('corrupt-file', `${name} of the compressed points is damaged`, { cause });
}
