// Runs the fuzzer for longer than the tests do: npm run fuzz -- [seconds] [first seed]

import { fuzz } from '../tests/slow/fuzz/fuzzer.js';

const BATCH = 251;
const [seconds = 300, firstSeed = Date.now() % 1e9] = process.argv.slice(2).map(Number);
if (!(seconds >= 0) || !Number.isSafeInteger(firstSeed)) {
  console.error('Usage: npm run fuzz -- [seconds] [first seed]');
  process.exit(2);
}

let seed = firstSeed;
process.on('exit', (code) => {
  if (code) console.error(`To repeat this: npm run fuzz -- 0 ${seed}`);
});

const end = performance.now() + seconds * 1000;
do {
  const tally = await fuzz(seed, BATCH);
  console.log(`Seeds ${seed} to ${seed + BATCH - 1} did no harm:`, JSON.stringify(tally));
  seed += BATCH;
} while (performance.now() < end);
