import type { Dashboard } from '../dashboard/dashboard.js';
import type { Prompt } from './prompt.js';

/** The action of `.dashboard`. The dashboard is loaded and started on first use, and stops with the prompt. */
export function dashboardCommand({ hub, repl }: Prompt): () => Promise<string> {
  let started: Promise<Dashboard> | undefined;
  const start = async (): Promise<Dashboard> => {
    const { HubSource, startDashboard } = await import('../dashboard/dashboard.js');
    return startDashboard(new HubSource(hub));
  };
  const stop = (): void => void started?.then((dashboard) => dashboard.close()).catch(() => undefined);
  repl.once('exit', stop);

  return async () => `Open the dashboard at ${(await (started ??= start())).link}`;
}
