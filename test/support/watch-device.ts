/**
 * Counts what is asked of `device`. `onCall(name)` runs before each counted call, which lets a test abort or
 * lose the device at an exact place.
 */
export function watchDevice(device) {
  const zero = {
    buffers: 0,
    pipelines: 0,
    uploads: 0,
    uploadedBytes: 0,
    submissions: 0,
    readbacks: 0,
    fences: 0,
  };
  const watch = {
    counts: { ...zero },
    /** Buffers created and not destroyed. */
    live: new Set(),
    onCall: (_name) => {},
    /** The counts of `work` alone. */
    async during(work) {
      watch.counts = { ...zero };
      await work();
      return watch.counts;
    },
  };
  const spy = (object, method, name, after = (_result, _args) => {}) => {
    const original = object[method].bind(object);
    object[method] = (...args) => {
      if (name) {
        watch.counts[name]++;
        watch.onCall(name);
      }
      const result = original(...args);
      after(result, args);
      return result;
    };
  };
  spy(device, 'createComputePipelineAsync', 'pipelines');
  spy(device.queue, 'submit', 'submissions');
  spy(device.queue, 'onSubmittedWorkDone', 'fences');
  spy(device.queue, 'writeBuffer', 'uploads', (_, [, , data]) => {
    watch.counts.uploadedBytes += data.byteLength;
  });
  spy(device, 'createBuffer', 'buffers', (buffer) => {
    watch.live.add(buffer);
    spy(buffer, 'mapAsync', 'readbacks');
    spy(buffer, 'destroy', undefined, () => watch.live.delete(buffer));
  });
  return watch;
}
