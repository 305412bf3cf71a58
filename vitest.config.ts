import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^tabwire$/, replacement: source('server/index.ts') },
      { find: /^tabwire\/redis$/, replacement: source('server/redis.ts') },
      { find: /^tabwire\/vite$/, replacement: source('server/vite/plugin.ts') },
    ],
  },
  test: {
    include: ['tests/**/*.test.ts'],
    globalSetup: 'tests/support/global-setup.ts',
    execArgv: ['--expose-gc'],
    // Each worker drives a browser of its own. These limits end a hang; no test depends on being quick.
    maxWorkers: 2,
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
  },
});
