import { expect } from 'vitest';

/** What the program in app/ finds when all is well. */
export const ALL_WELL = {
  named: 18,
  imported: 31,
  async: 'HI tabwire!',
  unmarked: expect.stringMatching(/^NOT_SHIPPABLE .*server variable/),
  thrown: expect.stringContaining('RangeError: thrown here'),
};
