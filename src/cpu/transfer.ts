const marked: WeakMap<object, readonly ArrayBufferLike[]> = new WeakMap();

/** Marks a task's input or result, so that `buffers` move to the other thread instead of being copied. */
export function transfer<Value extends object>(value: Value, buffers: readonly ArrayBufferLike[]): Value {
  marked.set(value, buffers);
  return value;
}

/** The buffers that `value` was marked with. */
export function transferred(value: unknown): ArrayBuffer[] {
  return [...new Set(marked.get(value as object))] as ArrayBuffer[];
}
