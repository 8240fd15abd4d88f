import { defineConfig } from 'vitest/config';

// Apart from the other tests, because these need the registry and rebuild dist.
export default defineConfig({
  test: {
    include: ['test/install/*.test.ts'],
    globalSetup: 'test/install/pack.ts',
    maxWorkers: 2,
    testTimeout: 300_000,
    hookTimeout: 600_000,
  },
});
