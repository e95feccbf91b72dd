import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { offlineEnvironment } from './test/support/offline-environment.js';

export default defineConfig({
  test: {
    env: offlineEnvironment,
    // The default leaves one core idle, which on a small CI machine doubles the time.
    maxWorkers: Math.max(2, Math.min(4, availableParallelism())),
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/real/**'],
          testTimeout: 60_000,
          hookTimeout: 120_000,
        },
      },
      {
        extends: true,
        test: { name: 'real', include: ['test/real/**/*.test.ts'], testTimeout: 180_000, hookTimeout: 300_000 },
      },
    ],
  },
});
