import { expect, test } from 'vitest';
import { fuzz } from './fuzzer.js';

test.for([1000, 2001])('hostile sessions from seed %i on do no harm', async (seed) => {
  const { functionsRun, resultsDecoded, sessionsBroken } = await fuzz(seed, 150);
  expect(functionsRun).toBeGreaterThan(300);
  expect(resultsDecoded).toBeGreaterThan(30);
  expect(sessionsBroken).toBeGreaterThan(30);
});
