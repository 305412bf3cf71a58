import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IdQueue } from '../../shared/id-queue.js';

test('a roster holds what a Map would, in the same order', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('toggle', 'toggle', 'get', 'shift'), fc.nat(6)), {
    maxLength: 80,
    size: 'max',
  });
  const property = fc.property(steps, (actions) => {
    const roster = new IdQueue<any>();
    const model = new Map<number, { id: number }>();
    for (const [action, id] of actions) {
      const entry = action === 'shift' ? roster.first : model.get(id);
      if (action === 'get') {
        expect(roster.get(id)).toBe(entry);
      } else if (entry) {
        roster.remove(entry);
        model.delete(entry.id);
      } else {
        roster.add(model.set(id, { id }).get(id));
      }
      expect([roster.size, roster.all().map((each) => each.id)]).toEqual([model.size, [...model.keys()]]);
    }
  });
  fc.assert(property, { seed: 7500, numRuns: 300 });
});
