import { inject } from 'vitest';

/**
 * Whether this run belongs to the slow tier. That tier repeats each test file that imports this one, so a test with
 * many cases can try a few of them in the quick tier.
 */
export const isSlowTier = inject('isSlowTier') === true;
