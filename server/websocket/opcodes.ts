// The numbers of RFC 6455.

export const Opcode = { More: 0, Text: 1, Binary: 2, Close: 8, Ping: 9, Pong: 10 } as const;

/** In a frame's first byte: this is the last frame of its message. */
export const FINAL = 0x80;
/** In its second byte: a longer length stands in the next two bytes, or in the next eight. */
export const MAX_SHORT_LENGTH = 125;
export const TWO_BYTE_LENGTH = 126;
export const EIGHT_BYTE_LENGTH = 127;

export const CloseCode = {
  Normal: 1000,
  GoingAway: 1001,
  ProtocolError: 1002,
  /** The close frame had no code. */
  None: 1005,
  /** There was no close frame. */
  Abnormal: 1006,
  BadText: 1007,
  TooLarge: 1009,
  TryAgainLater: 1013,
} as const;

/** Whether a close frame may carry this code. */
export function isCloseCode(code: number): boolean {
  return (code >= 1000 && code <= 1003) || (code >= 1007 && code <= 1014) || (code >= 3000 && code <= 4999);
}
