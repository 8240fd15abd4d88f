/** The chains in each table of loose ends. A power of two. */
const BUCKETS: number = 2 ** 16;

/** A vertex is x, y and the number of its level. */
const VERTEX: number = 3;
/** Its links are the next vertex of its line, whether one comes before it, and the next loose end in its chain. */
const [NEXT, FOLLOWS, CHAIN, LINKS]: number[] = [0, 1, 2, 3];
const NONE: number = -1;

/** A whole line: x and y of each vertex in turn. A ring ends with its first vertex. */
export interface Line {
  readonly level: number;
  readonly points: readonly number[];
}

/**
 * Joins directed segments, given in any order, into lines. Ends meet only if their bits are the same, so there is
 * no distance to choose, and the tables hold just the ends that still wait for a partner.
 */
export class Lines {
  vertexCount: number = 0;
  #vertices: Float64Array = new Float64Array(VERTEX * 1024);
  #words: Int32Array = new Int32Array(this.#vertices.buffer);
  #links: Int32Array = new Int32Array(LINKS * 1024);
  /** The first of each chain of loose starts, and then of loose ends. */
  readonly #loose: Int32Array = new Int32Array(2 * BUCKETS).fill(NONE);

  add(level: number, fromX: number, fromY: number, toX: number, toY: number): void {
    if (fromX === toX && fromY === toY) return;
    if (LINKS * (this.vertexCount + 2) > this.#links.length) this.#grow();
    const from = this.#meet(level, fromX, fromY, 0);
    const to = this.#meet(level, toX, toY, 1);
    this.#links[LINKS * from + NEXT] = to;
    this.#links[LINKS * to + FOLLOWS] = 1;
  }

  /** Takes the lines out: the open ones, and then the rings. */
  *drain(): Generator<Line> {
    const [vertices, links] = [this.#vertices, this.#links];
    for (const follows of [0, 1]) {
      for (let first = 0; first < this.vertexCount; first++) {
        if (links[LINKS * first + FOLLOWS] !== follows || links[LINKS * first + NEXT] === NONE) continue;
        const points: number[] = [];
        for (let vertex = first; vertex !== NONE; ) {
          points.push(vertices[VERTEX * vertex], vertices[VERTEX * vertex + 1]);
          const next = links[LINKS * vertex + NEXT];
          links[LINKS * vertex + NEXT] = NONE;
          vertex = next;
        }
        yield { level: vertices[VERTEX * first + 2], points };
      }
    }
  }

  /** The vertex for a segment's start (`end` is 0) or end (1): a loose one of the other kind, or else a new one. */
  #meet(level: number, x: number, y: number, end: number): number {
    const vertices = this.#vertices;
    const links = this.#links;
    const fresh = this.vertexCount;
    vertices[VERTEX * fresh] = x;
    vertices[VERTEX * fresh + 1] = y;
    vertices[VERTEX * fresh + 2] = level;
    const bucket = this.#bucketOf(fresh);
    const others = (1 - end) * BUCKETS + bucket;
    for (let before = NONE, vertex = this.#loose[others]; vertex !== NONE; ) {
      const at = VERTEX * vertex;
      const after = links[LINKS * vertex + CHAIN];
      if (vertices[at] === x && vertices[at + 1] === y && vertices[at + 2] === level) {
        if (before === NONE) this.#loose[others] = after;
        else links[LINKS * before + CHAIN] = after;
        return vertex;
      }
      before = vertex;
      vertex = after;
    }
    links[LINKS * fresh + NEXT] = NONE;
    links[LINKS * fresh + CHAIN] = this.#loose[end * BUCKETS + bucket];
    this.#loose[end * BUCKETS + bucket] = fresh;
    return this.vertexCount++;
  }

  /** Fibonacci hashing of the four words of x and y. */
  #bucketOf(vertex: number): number {
    let hash = 0;
    for (let word = 0; word < 4; word++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ this.#words[2 * VERTEX * vertex + word], 0x9e3779b1);
    }
    return hash >>> 16;
  }

  #grow(): void {
    const vertices = new Float64Array(2 * this.#vertices.length);
    const links = new Int32Array(2 * this.#links.length);
    vertices.set(this.#vertices);
    links.set(this.#links);
    [this.#vertices, this.#words, this.#links] = [vertices, new Int32Array(vertices.buffer), links];
  }
}
