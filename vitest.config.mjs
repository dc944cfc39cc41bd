import { defineConfig } from 'vitest/config';

const project = (name, test = {}) => ({
  test: { name, include: [`test/${name}/**/*.test.ts`], testTimeout: 180_000, hookTimeout: 300_000, ...test },
});

export default defineConfig({
  test: {
    // Two even on two cores, since an editor mostly waits. More editors than that would only slow each other.
    maxWorkers: 2,
    projects: [
      project('unit', { isolate: false, setupFiles: ['test/setup.ts'] }),
      project('cli'),
      project('editor', { expect: { poll: { timeout: 45_000 } } }),
    ],
  },
});
