// The page module that tells the terminal what is inside the object behind a handle.

import { preview } from './preview.js';

export default function createPreviews(): { preview: typeof preview } {
  return { preview };
}
