import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Generous on purpose: a time-out only ends a hang, and speed is measured by the benchmarks.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    env: { FHIR_WORKBENCH_OFFLINE: '1' },
  },
});
