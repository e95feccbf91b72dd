import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['test/mutation/suite.mjs'], testTimeout: 20_000 } });
