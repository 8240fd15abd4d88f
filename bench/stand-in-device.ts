// A device that takes no time and computes nothing, so that what remains of a GPU job is the host's own work.
// Uploads are copied once, as a browser would. Results are zeros.

/** An object on which every method exists, and gives another such object. */
function inert(own: object = {}): never {
  return new Proxy(own, {
    get: (target, key) => Reflect.get(target, key) ?? (key === 'then' ? undefined : () => inert()),
  }) as never;
}

export function standInDevice(): GPUDevice {
  const staging = new Uint8Array(2 ** 27);
  const later = <Value>(value?: Value): Promise<Value | undefined> =>
    new Promise((resolve) => setImmediate(resolve, value));
  const createBuffer = ({ size, usage }: GPUBufferDescriptor): object => {
    const buffer = {
      size,
      usage,
      mapState: 'unmapped',
      mapAsync: () => later(Object.assign(buffer, { mapState: 'mapped' }).size).then(() => {}),
      getMappedRange: (_: number, length: number = size) => new ArrayBuffer(length),
      unmap: () => Object.assign(buffer, { mapState: 'unmapped' }),
      destroy(): void {},
    };
    return buffer;
  };
  return inert({
    limits: {
      maxBufferSize: 2 ** 28,
      maxStorageBufferBindingSize: 2 ** 27,
      maxComputeWorkgroupsPerDimension: 65_535,
      maxComputeWorkgroupStorageSize: 16_384,
    },
    lost: new Promise(() => {}),
    createBuffer,
    createComputePipelineAsync: () => later(inert()),
    popErrorScope: async () => null,
    queue: {
      submit(): void {},
      onSubmittedWorkDone: () => later(),
      writeBuffer(_: GPUBuffer, __: number, data: ArrayBufferView | ArrayBuffer): void {
        staging.set(
          ArrayBuffer.isView(data)
            ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
            : new Uint8Array(data),
        );
      },
    },
  });
}
