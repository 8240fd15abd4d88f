import { SplineError } from '../../core/errors.js';
import { concatenate } from '../bytes.js';
import { type ByteSource, changed, chunksOf, HEAD_BYTES, Spool, sized } from './byte-source.js';

/** The answers of a server that is busy or briefly out of order. */
const PASSING_STATUSES: readonly number[] = [408, 425, 429, 500, 502, 503, 504];
/** Milliseconds before each further try, unless the server asks for longer. */
const PAUSES: readonly number[] = [200, 600, 1800, 5400];
const LONGEST_PAUSE: number = 30_000;
const [PARTIAL_CONTENT, RANGE_NOT_SATISFIABLE]: readonly number[] = [206, 416];

/** An answer that is not a success. */
class Refusal extends Error {
  readonly status: number;
  /** Milliseconds. */
  readonly retryAfter: number;

  constructor({ status, statusText, headers }: Response) {
    super(`the server answered ${status} ${statusText}`.trim());
    this.status = status;
    this.retryAfter = 1000 * (Number(headers.get('retry-after')) || 0);
  }
}

/** The bytes at a URL: by ranges if its server serves them, and otherwise as one download that is kept. */
export async function fromUrl(url: string, name: string, signal?: AbortSignal): Promise<ByteSource> {
  // A server that was never reached is more likely misspelt or forbidden than busy.
  let reached = false;
  const get = async (range?: string): Promise<Response> => {
    // A browser's cache would hold back each range until the one before it has come.
    const ranged: RequestInit = range ? { headers: { range: `bytes=${range}` }, cache: 'no-store' } : {};
    const response = await fetch(url, { signal, ...ranged });
    reached = true;
    if (response.ok) return response;
    await response.body?.cancel();
    throw new Refusal(response);
  };
  const patiently = <Result>(attempt: () => Promise<Result>): Promise<Result> =>
    retry(attempt, (error) => reached && mayPass(error), signal);

  return patiently(async () => {
    let first = await get(`0-${HEAD_BYTES - 1}`);
    if (first.status === PARTIAL_CONTENT) {
      // Another origin may hide the size, and a range of an encoded body cannot be decoded.
      const size = rangeOf(first).size;
      if (size > 0 && !first.headers.has('content-encoding')) {
        const head = new Uint8Array(await first.arrayBuffer());
        return sized(name, size, async (from, to) => {
          if (to <= head.length) return head.subarray(from, to);
          const start = Math.max(from, head.length);
          const rest = await patiently(() => checkedRange(name, first, start, get(`${start}-${to - 1}`)));
          return start === from ? rest : concatenate([head.subarray(from), rest]);
        });
      }
      await first.body?.cancel().catch(() => {});
      first = await get();
    }
    return new Spool(name, chunksOf(first.body ?? new Blob().stream()));
  });
}

function rangeOf({ headers }: Response): { start: number; size: number } {
  const [, start, size] = /(\d+)-\d+\/(\d+)/.exec(headers.get('content-range') ?? '') ?? [];
  return { start: Number(start), size: Number(size) };
}

/**
 * The body of a range, if it comes from the same file as the `first`. Validators are compared here, since
 * sending `If-Match` to another origin takes a permission that few servers give.
 */
async function checkedRange(
  name: string,
  first: Response,
  start: number,
  answer: Promise<Response>,
): Promise<Uint8Array> {
  const response = await answer.catch((error) => {
    throw error instanceof Refusal && error.status === RANGE_NOT_SATISFIABLE ? changed(name) : error;
  });
  const validator = ['etag', 'last-modified'].find(
    (key) => first.headers.has(key) && response.headers.has(key),
  );
  const range = rangeOf(response);
  const replaced =
    (validator && response.headers.get(validator) !== first.headers.get(validator)) ||
    (range.size > 0 && range.size !== rangeOf(first).size);
  if (!replaced && range.start === start) return new Uint8Array(await response.arrayBuffer());
  await response.body?.cancel().catch(() => {});
  throw replaced ? changed(name) : new Error('the server did not send the range that was asked for');
}

/** A broken connection may pass too. */
function mayPass(error: unknown): boolean {
  return error instanceof Refusal ? PASSING_STATUSES.includes(error.status) : !(error instanceof SplineError);
}

async function retry<Result>(
  attempt: () => Promise<Result>,
  isWorthRetrying: (error: unknown) => boolean,
  signal?: AbortSignal,
): Promise<Result> {
  for (const pause of PAUSES) {
    try {
      return await attempt();
    } catch (error) {
      signal?.throwIfAborted();
      if (!isWorthRetrying(error)) throw error;
      const asked = error instanceof Refusal ? error.retryAfter : 0;
      await sleep(Math.min(Math.max(pause, asked), LONGEST_PAUSE), signal);
    }
  }
  return attempt();
}

/** Ends early on an abort, which the next request then reports. */
function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal?.addEventListener('abort', wake);
  });
}
