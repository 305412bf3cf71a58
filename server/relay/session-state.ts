import { Decoder, type DecodeContext } from '../../shared/codec/decoder.js';
import type { EncodeContext } from '../../shared/codec/encoder.js';
import { serialize } from '../../shared/codec/serialize.js';
import { joinBytes } from '../../shared/link/frame.js';
import type { NativeDialog } from '../../shared/native-dialogs.js';
import type { SessionInfo } from '../../shared/protocol.js';
import type { Log } from '../util/log.js';
import { DEFAULT_LIMITS } from '../util/defaults.js';
import type { BaseSession } from '../sessions/session.js';
import type { SessionAuth } from '../types/sessions.js';
import type { Envelope } from './protocol.js';

/** Everything that another process knows about a session. */
export interface SessionState {
  id: string;
  tabId: string;
  lineage: string | undefined;
  info: SessionInfo;
  auth: SessionAuth | undefined;
  groups: readonly string[];
  connected: boolean;
  isCutOff: boolean;
  isReady: boolean;
  showsDialog: boolean;
  nativeDialog?: NativeDialog;
  strict: boolean;
}

/** `auth` may hold a database's objects. They are sent as JSON would show them, and functions are left out. */
const WRITER: EncodeContext = {
  limits: DEFAULT_LIMITS,
  reference(value, encoder) {
    const { toJSON } = value as { toJSON?: unknown };
    const plain: unknown = typeof toJSON === 'function' ? toJSON.call(value) : { ...value };
    return ['$copy', 0, encoder.encode(typeof value === 'function' ? undefined : plain)];
  },
};

const READER: DecodeContext = {
  limits: DEFAULT_LIMITS,
  dereference: (tagged, decoder) => decoder.child(tagged[2]),
  replaceThen: () => undefined,
  mapStack: (headline) => headline,
};

/** A session's state, encoded as the text and bytes of an envelope. */
export function writeState(session: BaseSession, log: Log): [text: string, bytes: Uint8Array | undefined] {
  const { id, tabId, lineage, info, auth, groups, connected, isCutOff, isReady, showsDialog, strict } =
    session;
  const flags = { connected, isCutOff, isReady, showsDialog, strict };
  const state: SessionState = { id, tabId, lineage, info, auth, groups, ...flags };
  if (session.nativeDialog) state.nativeDialog = session.nativeDialog;
  try {
    const { text, bytes } = serialize(state, WRITER, 'session');
    if (bytes.every((part) => part instanceof Uint8Array)) return [text, joinBytes(bytes)];
    throw new Error('It holds a Blob.');
  } catch (error) {
    log.warnSparingly(
      `Other processes cannot read a session's auth. Return plain data from authorize. ${String(error)}`,
    );
    return [serialize({ ...state, auth: undefined }, WRITER, 'session').text, undefined];
  }
}

export function readState({ text, bytes }: Envelope): SessionState {
  return new Decoder(READER, bytes).decode(JSON.parse(text)) as SessionState;
}
