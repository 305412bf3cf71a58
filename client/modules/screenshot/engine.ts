/** Whether the engine is Safari's, as in every browser on iOS. How it paints an SVG image cannot be asked. */
export const isSafari = navigator.vendor.startsWith('Apple');
