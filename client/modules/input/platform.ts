// Input differs between browsers and systems in ways that no feature test shows.

export const isFirefox = 'mozInnerScreenX' in window;
export const isWebKit = 'webkitConvertPointFromNodeToPage' in window;

/** On these systems, shortcuts use Meta in place of Control. */
export const isApple = /Mac|iPhone|iPad/.test(navigator.userAgent);
