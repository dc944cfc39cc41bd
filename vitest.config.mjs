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
      // A whole editor in a browser can lose a click or the focus on a busy machine, so a test gets a second try.
      project('editor', { retry: 1, fileParallelism: false, expect: { poll: { timeout: 45_000 } } }),
    ],
  },
});
