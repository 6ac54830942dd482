/** An entry leaves a timeline only because a command said so, and what a command withdraws does leave it. */
import { formatInstant } from '../../../../domain/calendar';
import { type Command, amendmentOf, isUsage, replacedBy, simNamedBy } from '../../../../domain/commands/schemas';
import { type AccountEvent, type Restated, isDisplacement, tieOf } from '../../../../domain/events/account';

/** What a correction has announced, while the events that carry it out are read. */
interface Announced {
  /** For each entry that is listed and not yet withdrawn, the command that listed it and whether it came first. */
  listed: Map<string, { by: Command; isFirst: boolean }>;
  restated: Restated | undefined;
}

/** The first entry that a command withdraws is the one that it names. Only a cascade takes others with it. */
function isNamedBy(by: Command, withdrawn: Command, isFirst: boolean, restated: Restated | undefined): boolean {
  if (by.type === 'reverse-command')
    return isFirst && !restated?.void ? by.command === withdrawn.id : by.cascade === true;
  const isAmended = by.id === withdrawn.id && amendmentOf(by) > amendmentOf(withdrawn);
  return isFirst && (isAmended || replacedBy(by) === withdrawn.id);
}

function isDisplacedBy(restated: Restated | undefined, record: Command, at: string): boolean {
  const spans = restated?.sims.find(({ sim }) => sim === simNamedBy(record))?.spans;
  const isOutside = spans?.every(({ from, to }) => at < from || (to !== undefined && to <= at));
  return isUsage(record) && (restated?.void === true || isOutside === true);
}

export class Withdrawals {
  private readonly announced = new Map<string, Announced>();

  problemWith(event: AccountEvent): string | undefined {
    const { stream, command, withdraws, restated, correction } = event;
    if (command && (withdraws || restated)) {
      const known = this.announced.get(stream) ?? { listed: new Map(), restated };
      withdraws?.forEach(({ at, tie }, index) =>
        known.listed.set(`${at} ${tie}`, { by: command, isFirst: index === 0 }),
      );
      this.announced.set(stream, { ...known, restated: restated ?? known.restated });
    }
    const withdrawn = correction && !correction.now && event.type !== 'usage-reversed' ? correction.of : undefined;
    if (!withdrawn?.command) return undefined;

    const known = this.announced.get(stream);
    const key = `${Date.parse(withdrawn.at)} ${tieOf(withdrawn)}`;
    const listing = known?.listed.get(key);
    known?.listed.delete(key);
    const isJustified = isDisplacement(event)
      ? isDisplacedBy(
          known?.restated,
          withdrawn.command,
          formatInstant(withdrawn.resolved?.session?.since ?? Date.parse(withdrawn.at)),
        )
      : listing && isNamedBy(listing.by, withdrawn.command, listing.isFirst, known?.restated);
    return isJustified ? undefined : `withdraws "${withdrawn.command.id}", which no command reversed`;
  }
}
