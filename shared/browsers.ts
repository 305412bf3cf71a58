// The oldest browsers that page code supports. docs/browsers.md has the same table, and a test keeps both true.

/** The first version of each browser that is supported. */
export interface Floor {
  chrome: number;
  safari: number;
  firefox: number;
}

/** For the agent and for recording. All page code is compiled to the syntax of these browsers. */
export const AGENT_FLOOR: Floor = { chrome: 79, safari: 14, firefox: 78 };

/** For the other page modules, such as the UI kit and locators. */
export const MODULE_FLOOR: Floor = { chrome: 98, safari: 16.4, firefox: 104 };

/** Such as "Chrome 79, Safari 14 or Firefox 78". */
export function describeFloor({ chrome, safari, firefox }: Floor): string {
  return `Chrome ${chrome}, Safari ${safari} or Firefox ${firefox}`;
}
