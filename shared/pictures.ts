// What the server and the page modules behind `snapshot`, `screenshot` and `pick` say to each other.

import type { LocatorsApi, Query, ReportObstacle } from './locators.js';

/** The start of a text, and the length of all of it. */
export interface Excerpt {
  text: string;
  fullLength: number;
}

/** The functions of the page module that reads the accessibility tree. */
export interface SnapshotApi {
  snapshot(query: Query, maxLength: number): Excerpt;
}

/** The functions of the page module that draws the page. Each resolves to the bytes of a PNG file. */
export interface ScreenshotApi {
  capturePage(query: Query, fullPage: boolean): Promise<Uint8Array>;
  captureElement(query: Query, locators: LocatorsApi, report: ReportObstacle): Promise<Uint8Array>;
}

/** The functions of the page module that lets a person point at an element. */
export interface PickerApi {
  /** Resolves to a query that finds only the chosen element, or to `null` if the person cancels. */
  pick(message: string): Promise<Query | null>;
}
