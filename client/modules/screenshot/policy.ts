import { TabwireError } from '../../../shared/errors.js';

const EMPTY_IMAGE = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1'/>";

/** Throws unless the page may show an image from a `data:` URL, which is how its copy is painted. */
export async function checkPolicy(): Promise<void> {
  const isAllowed = await new Promise<boolean>((resolve) => {
    const image = new Image();
    image.onload = image.onerror = (event): void => resolve((event as Event).type === 'load');
    image.src = EMPTY_IMAGE;
  });
  if (isAllowed) return;
  throw new TabwireError(
    'FORBIDDEN',
    "The page's Content Security Policy rules out a screenshot. Add data: to its img-src directive, " +
      'or to default-src if it has no img-src. snapshot() works under any policy.',
  );
}
