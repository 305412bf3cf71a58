import { TestRunner } from 'vitest';

/** The members of Puppeteer's `Page` that WebKit's WebDriver has nothing for, each with what it lacks. */
export const MISSING_MEMBERS = {
  createCDPSession: 'speak the Chrome DevTools Protocol',
  setRequestInterception: 'intercept requests',
  waitForFileChooser: 'operate a file chooser',
  emulateMediaFeatures: 'emulate media features',
  evaluateOnNewDocument: "run a script before the page's own",
  touchscreen: 'touch the screen',
};

/** Skips the running test, with the reason that the driver cannot do `what`. */
export function skipTest(what: string): never {
  const reason = `WebKit's driver cannot ${what}`;
  TestRunner.getCurrentTest()?.context.skip(reason);
  throw new Error(reason);
}
