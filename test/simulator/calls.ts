/** Makes up reservations and sessions with no regard for what was granted. The gateway is the one that behaves. */
import { type Command, quantityOf } from './model/basics';
import type { Random } from './random';
import type { Workload } from './workload';

export const withQuantity = <T extends object>(usage: T, quantity: number): T => ({
  ...usage,
  [['seconds', 'bytes', 'messages'].find((field) => field in usage)!]: quantity,
});

export class Calls {
  /** The latest request of each that is still going on. */
  private readonly running: Command[] = [];
  private count = 0;

  constructor(
    private readonly random: Random,
    private readonly workload: Workload,
  ) {}

  next(account: string, plan: string): Command {
    const { random, running, workload } = this;
    if (running.length < 2 || (running.length < 6 && random.chance(30))) {
      const { session: _, part: __, ...usage } = workload.usage(account, plan);
      const name = `call-${++this.count}`;
      const command = random.chance(50)
        ? workload.make('reserve', { ...usage, reservation: name })
        : workload.make('report-session', { ...withQuantity(usage, 0), session: name, want: quantityOf(usage) + 1 });
      running.push(command);
      return command;
    }
    const [last] = running.splice(random.below(running.length), 1);
    const command = last.type === 'reserve' ? this.ofReservation(last) : this.ofSession(last);
    if (random.chance(command.type === last.type && !command.final ? 90 : 30))
      running.push(command.type === last.type ? command : last);
    return command;
  }

  private ofReservation(last: Command): Command {
    const { random, workload } = this;
    const { account, sim, reservation, part, holdSeconds: _, ...usage } = last;
    const fields = { ...usage, account, sim, reservation, part };
    const soon = Math.min(workload.now, Date.parse(last.at) + random.below(1e6));
    const at = random.pick([soon, workload.now]);
    const holdSeconds = random.pick([undefined, 60, 86_400]);
    const roll = random.below(100);
    if (roll < 30) return workload.make('reserve', { ...withQuantity(fields, 2 * quantityOf(last)), holdSeconds }, at);
    if (roll < 50) return workload.make('reserve', { ...fields, part: (part ?? 1) + 1, holdSeconds }, at);
    if (roll < 68)
      return workload.make('release', { account, sim, reservation, ...(random.chance(50) && { part }) }, soon);
    return workload.make('rate-usage', withQuantity(fields, random.below(quantityOf(last) + 2)), Date.parse(last.at));
  }

  private ofSession(last: Command): Command {
    const { random, workload } = this;
    const { want, final: _, ...usage } = last;
    const step = random.below((want ?? quantityOf(last)) + 2);
    const fields = withQuantity(usage, Math.max(0, quantityOf(last) + (random.chance(10) ? -step : step)));
    const at = random.pick([Math.min(workload.now, Date.parse(last.at) + random.below(1e6)), workload.instant(30)]);
    const roll = random.below(100);
    if (roll < 12) return workload.make('rate-usage', fields, random.pick([at, Date.parse(last.at) - 1000]));
    if (roll < 24) return workload.make('report-session', { ...fields, final: true }, at);
    return workload.make('report-session', { ...fields, want: roll < 85 ? (want ?? step + 1) : undefined }, at);
  }
}
