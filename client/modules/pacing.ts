// The page module through which the dashboards of all processes take turns at pictures.

import { Pacer } from '../../shared/pacer.js';
import type { ModuleContext } from '../../shared/page-module.js';

export default function createPacing({ shared }: ModuleContext): Pick<Pacer, 'attempt'> {
  const pacer = (shared.get('pacer') as Pacer | undefined) ?? new Pacer(() => performance.now());
  shared.set('pacer', pacer);
  return { attempt: (work) => pacer.attempt(work) };
}
