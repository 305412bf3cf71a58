import type { Limits } from '../types/options.js';

export const DEFAULT_TIMEOUT = 30_000;

export const DEFAULT_LIMITS: Required<Limits> = {
  messageBytes: 64 << 20,
  depth: 1000,
  calls: 100_000,
  bufferedBytes: 128 << 20,
  handles: 250_000,
  sessions: 50_000,
  connectionRate: 500,
  handshakeTime: 10_000,
  heartbeat: 10_000,
};
