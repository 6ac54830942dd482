export const LIMITS = {
  bodyBytes: 8 * 1_048_576,
  uploadBytes: 64 * 1_048_576,
  commandsPerRequest: 10_000,
  /** Waiting to be decided, over all requests. */
  queuedCommands: 50_000,
  itemsPerPage: 1_000,
  /** A filtered page of events ends, with a cursor, once it has passed over this many. */
  eventsScannedPerPage: 50_000,
  liveFeedsPerKey: 32,
  requestSeconds: 120,
  /** For the answer to a long read, or for each piece of a file. */
  readSeconds: 30,
  readModelWaitSeconds: 5,
  /** How long /readyz and /metrics wait for the store. */
  probeSeconds: 1.5,
  readingThreads: 3,
  drainSeconds: 20,
  /** Reads can be asked again elsewhere, so a drain waits less for them. */
  drainReadsSeconds: 3,
} as const;
