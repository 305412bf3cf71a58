import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IdQueue } from '../../shared/id-queue.js';

test('an IdQueue holds what a Map would, in the same order', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('toggle', 'toggle', 'get', 'shift'), fc.nat(6)), {
    maxLength: 80,
    size: 'max',
  });
  const property = fc.property(steps, (actions) => {
    const queue = new IdQueue<any>();
    const model = new Map<number, { id: number }>();
    for (const [action, id] of actions) {
      const entry = action === 'shift' ? queue.first : model.get(id);
      if (action === 'get') {
        expect(queue.get(id)).toBe(entry);
      } else if (entry) {
        queue.remove(entry);
        model.delete(entry.id);
      } else {
        queue.add(model.set(id, { id }).get(id));
      }
      expect([queue.size, queue.all().map((each) => each.id)]).toEqual([model.size, [...model.keys()]]);
    }
  });
  fc.assert(property, { seed: 7500, numRuns: 300 });
});
