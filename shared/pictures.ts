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

/** A width and a height in pixels. */
export type Size = [width: number, height: number];

/** A kind of content that the page shows, and a screenshot could not draw. */
export type Gap = 'frame' | 'image' | 'font' | 'video' | 'canvas' | 'emptyCanvas' | 'backdropFilter';

/** A screenshot, as the page sends it. */
export interface Picture {
  png: Uint8Array;
  /** The size at the device's pixel ratio. The PNG is smaller if it had to be scaled down. */
  fullSize: Size;
  gaps: Gap[];
}

/** The functions of the page module that draws the page. `maxSize` limits the width and the height. */
export interface ScreenshotApi {
  capturePage(query: Query, maxSize: number, fullPage: boolean): Promise<Picture>;
  captureElement(
    query: Query,
    maxSize: number,
    locators: LocatorsApi,
    report: ReportObstacle,
  ): Promise<Picture>;
}

/** The functions of the page module that lets a person point at an element. */
export interface PickerApi {
  /** Resolves to a query that finds only the chosen element, or to `null` if the person cancels. */
  pick(message: string): Promise<Query | null>;
}

/** Stands between the selectors of nested frames, in a snapshot and in a command's `frame`. */
export const FRAME_SEPARATOR = ' >> ';
