import * as ws from 'ws';

export interface FrameOptions {
  opcode?: number;
  fin?: boolean;
  mask?: Uint8Array | false;
}

/** One WebSocket frame as a client would send it, or with options, as it never should. */
export function clientFrame(
  data: string | Uint8Array,
  {
    opcode = typeof data === 'string' ? 1 : 2,
    fin = true,
    mask = Uint8Array.of(1, 2, 3, 0xf4),
  }: FrameOptions = {},
): Buffer {
  const generateMask = (target: Buffer) => mask && target.set(mask);
  const options = { opcode, fin, mask: !!mask, generateMask, maskBuffer: Buffer.alloc(4), readOnly: true };
  return Buffer.concat((ws as any).Sender.frame(Buffer.from(data), options));
}

/** The payload of a close frame. */
export function closing(code: number, reason: string | Uint8Array = ''): Buffer {
  return Buffer.concat([Buffer.of(code >> 8, code & 0xff), Buffer.from(reason)]);
}
