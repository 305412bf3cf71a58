import type { Joining } from '../../shared/dashboard.js';
import { runningHubs } from './hub-files.js';

/** How pages join the hub at `url`. Only a hub that tabwire has started makes its token known. */
export function howToJoin(url: string): Joining {
  const known = runningHubs().find((hub) => [hub.url, ...hub.aliases].includes(url))?.joining;
  return known ?? { tag: `<script src="${url}/j" crossorigin></script>`, isComplete: false };
}
