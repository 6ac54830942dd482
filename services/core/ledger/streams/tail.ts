/**
 * Where to find a stream's events that the indexes may not have yet. There can be hundreds of thousands, so a note is a
 * few numbers in one array, which the garbage collector need not trace; the event itself is read when it is wanted.
 */
import { sessionOf } from '../../../../domain/account/sessions';
import { instantOf } from '../../../../domain/calendar';
import type { AccountBody } from '../../../../domain/events/account';
import { idEndedBy } from '../../../../domain/idempotency';
import type { Span } from '../../../../projections/timelines';

/** The fields of a note, by their offset. */
const [ID_HASH, ENTRY_AT, IS_USAGE, REVISION, POSITION, NOTE_LENGTH] = [0, 1, 2, 3, 4, 5];
const NONE = -1;
/** A longer tail is searched through a map. */
const MAX_NOTES_SCANNED = 64;
const NO_PLACES: readonly Place[] = [];

export interface Place {
  revision: number;
  position: number;
}

/** FNV-1a, cut to what V8 keeps as a small integer. Two ids that share one cost a needless read, and nothing else. */
function hashOf(id: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < id.length; index++) hash = Math.imul(hash ^ id.charCodeAt(index), 0x01000193);
  return hash >>> 2;
}

/** Where the notes with each id's hash start. Nearly always there is one. */
type Starts = Map<number, number | number[]>;

export class Tail {
  private notes: number[] = [];
  private starts: Starts | undefined;

  get isEmpty(): boolean {
    return this.notes.length === 0;
  }

  /** Every event from this one on that the indexes would hold has a note. */
  get firstRevision(): number {
    return this.notes[REVISION] ?? Infinity;
  }

  note(body: AccountBody, revision: number, position: number): void {
    const { at, command, fingerprint, seq, outcome, correction } = body;
    const hash = fingerprint !== undefined && command ? hashOf(command.id) : NONE;
    if (correction) {
      const { of } = correction;
      this.push(hash, instantOf(of.at), Number(of.command !== undefined && of.seq === undefined), revision, position);
    } else if (outcome)
      this.push(hash, instantOf(at), Number(command !== undefined && seq === undefined), revision, position);
    else if (hash !== NONE) this.push(hash, NaN, NONE, revision, position);
    const session = correction?.now ? undefined : sessionOf((correction?.of ?? body).command);
    if (session !== undefined) this.push(hashOf(`\n${session}`), NaN, NONE, revision, position);
    // A withdrawal changes the receipt of another command than its own.
    const ended = idEndedBy(body);
    if (ended !== undefined) this.push(hashOf(ended), NaN, NONE, revision, position);
  }

  /** The events that may accept or withdraw a command with this id, in order. */
  withId(id: string): readonly Place[] {
    const { notes } = this;
    const hash = hashOf(id);
    if (notes.length > MAX_NOTES_SCANNED * NOTE_LENGTH) {
      if (!this.starts) {
        this.starts = new Map();
        for (let start = 0; start < notes.length; start += NOTE_LENGTH) this.index(this.starts, start);
      }
      const found = this.starts.get(hash);
      if (found === undefined) return NO_PLACES;
      return typeof found === 'number' ? [this.placeAt(found)] : found.map((start) => this.placeAt(start));
    }
    let places = NO_PLACES;
    for (let start = 0; start < notes.length; start += NOTE_LENGTH) {
      if (notes[start + ID_HASH] === hash) places = [...places, this.placeAt(start)];
    }
    return places;
  }

  /** The events that may add an entry to this session or withdraw one. No id has a line break. */
  ofSession(session: string): readonly Place[] {
    return this.withId(`\n${session}`);
  }

  /** The events that add, correct or withdraw an entry within the span. */
  within({ isUsage, from, through }: Span): Place[] {
    const { notes } = this;
    const places: Place[] = [];
    for (let start = 0; start < notes.length; start += NOTE_LENGTH) {
      const at = notes[start + ENTRY_AT] as number;
      if (from <= at && at <= through && notes[start + IS_USAGE] === Number(isUsage)) places.push(this.placeAt(start));
    }
    return places;
  }

  /** The instant of the nth usage entry after an instant, if it has so many. */
  nthUsageAfter(after: number, n: number): number | undefined {
    const { notes } = this;
    const instants: number[] = [];
    for (let start = 0; start < notes.length; start += NOTE_LENGTH) {
      const at = notes[start + ENTRY_AT] as number;
      if (at > after && notes[start + IS_USAGE] === 1) instants.push(at);
    }
    return instants.length < n ? undefined : Float64Array.from(instants).sort()[n - 1];
  }

  forgetThrough(position: number): void {
    let start = 0;
    while (start < this.notes.length && (this.notes[start + POSITION] as number) <= position) start += NOTE_LENGTH;
    if (start > 0) [this.notes, this.starts] = [this.notes.slice(start), undefined];
  }

  private push(hash: number, entryAt: number, isUsage: number, revision: number, position: number): void {
    this.notes.push(hash, entryAt, isUsage, revision, position);
    if (this.starts) this.index(this.starts, this.notes.length - NOTE_LENGTH);
  }

  private index(starts: Starts, start: number): void {
    const hash = this.notes[start + ID_HASH] as number;
    if (hash === NONE) return;
    const known = starts.get(hash);
    if (Array.isArray(known)) known.push(start);
    else starts.set(hash, known === undefined ? start : [known, start]);
  }

  private placeAt(start: number): Place {
    return { revision: this.notes[start + REVISION] as number, position: this.notes[start + POSITION] as number };
  }
}
