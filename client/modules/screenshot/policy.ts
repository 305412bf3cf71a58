import { TabwireError } from '../../../shared/errors.js';
import { leaveUnrecorded } from './own-requests.js';
import { createImage } from './stand-ins.js';

const EMPTY_IMAGE = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1'/>";

/** A policy is never lifted, and each further try would be another violation for the page to report. */
let isForbidden = false;

/** Throws unless the page may show an image from a `data:` URL, which is how its copy is painted. */
export async function checkPolicy(): Promise<void> {
  // A violation names only the scheme, and a request's record stops at the comma.
  for (const address of ['data', 'data:image/svg+xml,…']) leaveUnrecorded(address);
  isForbidden ||= await new Promise<boolean>((resolve) => {
    const image = createImage();
    image.onload = image.onerror = (event): void => resolve((event as Event).type === 'error');
    image.src = EMPTY_IMAGE;
  });
  if (!isForbidden) return;
  throw new TabwireError(
    'FORBIDDEN',
    "The page's Content Security Policy rules out a screenshot. Add data: to its img-src directive, " +
      'or to default-src if it has no img-src. snapshot() works under any policy.',
  );
}
