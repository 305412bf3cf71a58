// One message on the bus: a header as a line of JSON, and after it perhaps a piece of a batch.

import { expectValid } from '../../shared/errors.js';
import { isCount } from '../../shared/link/frame.js';
import { isObject } from '../util/checks.js';
import { RELAY_VERSION } from '../relay/protocol.js';

/**
 * The state of the sender's stream to one node. `seq` is the number of this piece or, without a piece, of the last one
 * sent. `ack` is the last piece that the sender has received, and `resend` asks for all pieces after that one.
 */
export type Status = [epoch: number, seq: number, ack: number, resend: 0 | 1];

export interface Header {
  from: string;
  /** A `piece` is followed by more of its batch, and a `last` one is not. After `bye` the sender is gone. */
  kind: 'status' | 'piece' | 'last' | 'bye';
  to: Record<string, Status | undefined>;
  /** Set if the sender has a `token`. */
  tokenHash?: string | undefined;
}

const NEWLINE = 0x0a;

export function writeDatagram(header: Header, piece?: Buffer): Buffer {
  const line = Buffer.from(`${JSON.stringify({ version: RELAY_VERSION, ...header })}\n`);
  return piece ? Buffer.concat([line, piece]) : line;
}

/** Returns `undefined` for a datagram of another version, and throws if the data is not a datagram. */
export function readDatagram(data: Buffer): [Header, piece: Buffer] | undefined {
  const end = data.indexOf(NEWLINE);
  const header: unknown = JSON.parse(data.toString('utf8', 0, end));
  expectValid(isObject(header) && isCount(header.version), 'datagram');
  if (header.version !== RELAY_VERSION) return undefined;

  const isStatus = (status: unknown): boolean =>
    Array.isArray(status) && status.length === 4 && status.every(isCount);
  const { from, to } = header;
  expectValid(typeof from === 'string' && isObject(to) && Object.values(to).every(isStatus), 'datagram');
  return [header as unknown as Header, data.subarray(end + 1)];
}
