// Keeps the requests that a screenshot makes out of the tab's records.

/** The browser tells of a request or a violation a little after it has ended. */
const REPORT_DELAY = 1000;

let unrecorded = new Set<string>();
const requested = new Set<string>();

/** Sets the page's list of addresses that the recorder leaves out. */
export function useUnrecorded(list: Set<string>): void {
  unrecorded = list;
}

export function leaveUnrecorded(url: string): void {
  requested.add(url);
  unrecorded.add(url);
}

/** Soon records the addresses again, since the page may request them too. `isIdle` says that no picture is being taken. */
export function recordAgain(isIdle: () => boolean): void {
  setTimeout(() => {
    if (!isIdle()) return;
    for (const url of requested) unrecorded.delete(url);
    requested.clear();
  }, REPORT_DELAY);
}
