/** The accounts whose streams cannot be read. Each is set aside, so that one damaged event stops no other account. */
import { kindOf } from '../../../../domain/events/streams';
import { isDamage } from '../../projector/dispatcher';

/** What this process met is tried again after this long, in case it has been mended. */
const TRY_AGAIN_MS = 60_000;

export class Damage {
  /** Told of each account once, when it is first set aside. */
  onFound: ((stream: string, problem: string) => void) | undefined;
  private readonly met = new Map<string, { problem: string; until: number }>();
  private projected: ReadonlyMap<string, string> = new Map();
  private readonly told = new Set<string>();

  constructor(private readonly now: () => number) {}

  problemWith(stream: string): string | undefined {
    const met = this.met.get(stream);
    if (met && met.until <= this.now()) this.met.delete(stream);
    return this.projected.get(stream) ?? this.met.get(stream)?.problem;
  }

  streams(): string[] {
    return [...new Set([...this.projected.keys(), ...this.met.keys()])]
      .filter((stream) => this.problemWith(stream))
      .sort();
  }

  /** Sets aside the account that an error is about. False for any other error, and for one that was set aside already. */
  note(error: unknown): boolean {
    if (!isDamage(error) || kindOf(error.stream) !== 'account' || this.problemWith(error.stream) !== undefined)
      return false;
    this.met.set(error.stream, { problem: error.message, until: this.now() + TRY_AGAIN_MS });
    this.tell(error.stream, error.message);
    return true;
  }

  /** Takes the accounts that the projector has had to pass over. Returns those that are new. */
  noteProjected(projected: ReadonlyMap<string, string>): string[] {
    const added = [...projected].filter(([stream]) => !this.projected.has(stream));
    this.projected = projected;
    for (const [stream, problem] of added) this.tell(stream, problem);
    return added.map(([stream]) => stream);
  }

  private tell(stream: string, problem: string): void {
    if (this.told.size < this.told.add(stream).size) this.onFound?.(stream, problem);
  }
}
