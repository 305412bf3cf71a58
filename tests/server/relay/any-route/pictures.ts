import { expectScreenshot, expectSnapshotAndPick, servePayButton } from '../../../pictures/pay-button.js';
import type { RouteTests } from '../../../support/routes.js';

export const pictures: RouteTests = (test) => {
  test('snapshot, screenshot and pick work', async ({ rig, far }) => {
    const { hub, open } = await far();
    const { page, session } = await open(await servePayButton(rig, hub.url));
    await expectSnapshotAndPick(session.tab, page);
    await expectScreenshot(session.tab, page);
  });
};
