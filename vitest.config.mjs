import { defineConfig } from 'vitest/config';

const project = (name, test = {}) => ({
  test: { name, include: [`test/${name}/**/*.test.ts`], testTimeout: 180_000, hookTimeout: 300_000, ...test },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('unit', { isolate: false, setupFiles: ['test/setup.ts'] }),
      project('cli'),
      project('editor', { fileParallelism: false, expect: { poll: { timeout: 45_000 } } }),
    ],
  },
});
