/**
 * Names that the minifier may shorten in the agent, to keep it within its size. Each belongs to the agent's own
 * classes. None may be a name of the browser's, or one that the wire, a page module or another agent sees.
 */
export const INTERNAL_MEMBERS = `
  abandon acknowledge assertCanCall assertRoom awaitsReplacement backlog builtIn builtInMember cancelled
  checkBatch checkTagged conceal connectionChanged controller copyOf decodeGuard decodeInput dependents
  dereference discard dismissed documentProperty endpoint exportReleased exported exports fillPlaceholders
  findTask finished hasRoomForReports heardFromHub imports inPage incoming inputs isFull isReachable keepError
  mapStack maxLateness measureLateness memory outbox outgoing pending previous putBack putBackBriefly
  receiveCode reference rejectCall rejectInput rejection remoteIdOfError removeAbortListener replaceThen
  resultNotSent runTask scheduleFlush scriptUrl sendEmpty sendNumbers sendQueued sentAt shrinkTo signals
  subject supplyInput textLength unsubscribes usedBytes warnUnreachable welcome whenCollected windowGetter
  writeThrown`
  .trim()
  .split(/\s+/);
