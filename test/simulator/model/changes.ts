/** Commands of the timeline and corrections. Each is tried by living the account with and without it. */
import { type Account, type Verdict, verdict } from './account';
import { type Command, codes, isUsage, timeOf } from './basics';
import type { Model } from './model';
import { type Entry, type Span, familyOf, reportsOf, spansOf } from './replay';

interface Change {
  removed?: Entry;
  added?: Entry;
  cascade?: boolean;
}

const isCommand = ({ command }: Entry) => !isUsage(command);
const latest = (entries: Entry[]) => entries.reduce((last, { at }) => Math.max(last, at), -Infinity);

/** An account keeps its family, currency and zone. */
export const isSameKind = (a: string, b: string) =>
  familyOf(a) === familyOf(b) && (a === 'bgan-units') === (b === 'bgan-units');

export const lastCommandAt = (account: Account) => latest([account.opening, ...account.entries.filter(isCommand)]);

/** Why the id cannot be reversed or replaced. */
export function objectionsToTarget(account: Account, id: string): string[] {
  const target = account.receipts.get(id);
  if (!target) return ['unknown-command', ...codes({ 'already-reversed': account.forgotten.has(id) })];
  if (/^(reverse-|reserve|release|close-)/.test(target.type)) return ['not-reversible'];
  return codes({ 'already-reversed': !account.standing(id) });
}

export function judgeReversal(model: Model, account: Account, { command: id, cascade }: Command): Verdict {
  const objections = objectionsToTarget(account, id);
  if (objections.length > 0) return { answers: objections };
  return judgeChange(model, account, { removed: account.standing(id), cascade }, []);
}

/** A command of the timeline, or an opening that replaces another. */
export function judgeCommand(model: Model, account: Account, command: Command): Verdict {
  const { type, replaces, backdate } = command;
  const removed = replaces === undefined ? undefined : account.standing(replaces);
  if (replaces !== undefined && !removed) return { answers: [...objectionsToTarget(account, replaces), 'not-on-plan'] };
  const at = command.at === undefined ? removed!.at : timeOf(command);
  const added = { command, at, order: removed?.at === at ? removed.order : account.nextOrder() };
  const isCorrection = removed !== undefined || backdate === true;
  const isOpening = type === 'open-account';
  const objections = codes({
    backdated: !isOpening && at < (isCorrection ? account.opening.at : lastCommandAt(account)),
    'not-on-plan': isOpening && !isSameKind(command.plan, account.opening.command.plan),
    'invalid-pin': type === 'top-up' && !model.pins.has(command.pin),
    'pin-used': type === 'top-up' && model.topUpsWith(command.pin).some((entry) => entry !== removed),
  });
  if (objections.includes('not-on-plan')) return { answers: objections };
  if (isCorrection) return judgeChange(model, account, { removed, added }, objections);

  // A SIM's time may not end at or before its usage. Usage that no longer stands, or is in a running session, may count.
  const ended = spansOf([...account.entries, added]).filter(({ sim, to }) => to === at && account.has(sim, at));
  const isLater = (usage: Entry) => usage.at >= at && ended.some(({ sim }) => sim === usage.command.sim);
  if (strays(account, [...account.entries, added]).some(isLater)) objections.push('backdated');
  const found = judgeChange(model, account, { added }, objections);
  return account.everUsed.some(isLater) ? { ...found, answers: [...found.answers, 'backdated'] } : found;
}

/** The records by SIM whose SIM the account would not have at their instant. */
function strays({ entries: present }: Account, entries: Entry[]) {
  const spans = spansOf(entries);
  const has = (sim: string, at: number) => spans.some((span) => span.sim === sim && span.from <= at && at < span.to);
  const isHeld = ({ command, at }: Entry) => {
    const reports = reportsOf(entries, command);
    return reports.length > 0 ? reports.some((report) => has(command.sim, report.at)) : has(command.sim, at);
  };
  return present.filter((entry) => entries.includes(entry) && !isCommand(entry) && entry.command.sim && !isHeld(entry));
}

function judgeChange(model: Model, account: Account, { removed, added, cascade }: Change, known: string[]): Verdict {
  const isOfOpening = removed === account.opening;
  const opening = isOfOpening ? added : account.opening;
  const tried = [...account.entries.filter((entry) => entry !== removed), ...(added && !isOfOpening ? [added] : [])];
  const objections = [...known];
  const dependents: Entry[] = [];
  const end = latest(tried.filter(isCommand));

  // What was accepted stays accepted, so a command that would be refused as things stand depends on nothing.
  const doubtful = new Set<Entry>();
  if (removed || end > added!.at)
    account.replay(account.clock).until(lastCommandAt(account), (entry, found) => {
      if (found.length > 0) doubtful.add(entry);
      return true;
    });
  const mayDepend = (entry: Entry) => !doubtful.has(entry) && (removed !== undefined || entry.at > added!.at);
  if (end > -Infinity)
    account.replay(end, tried, opening).until(end, (entry, found) => {
      if (entry === added) return objections.push(...found) === 0;
      const isRefused = !opening || entry.at < opening.at || (found.length > 0 && mayDepend(entry));
      if (isRefused) dependents.push(entry);
      return !isRefused;
    });

  const kept = tried.filter((entry) => !dependents.includes(entry));
  const spans = spansOf(kept);
  if (spans.some((span) => model.isElsewhere(account, span))) objections.push('sim-in-use');
  if (dependents.length > 0 && !cascade) objections.push('has-dependents');
  const spansText = (all: Span[], sim: string) => JSON.stringify(all.filter((span) => span.sim === sim));
  const hasMoved = ({ command: { sim } }: Entry) => spansText(spans, sim) !== spansText(account.spans, sim);
  const accept = () => {
    const freed = !opening ? kept : removed || added!.command.backdate ? strays(account, kept).filter(hasMoved) : [];
    account.entries = kept.filter((entry) => !freed.includes(entry));
    [account.spans, account.isOpen, account.opening] = [spans, opening !== undefined, opening ?? account.opening];
    account.clock = Math.max(account.clock, added?.at ?? -Infinity);
    if (!opening) account.holds = [];
    for (const entry of freed) model.free(account, entry);
  };
  return { ...verdict(objections, accept), dependents: dependents.map(({ command }) => command.id) };
}
