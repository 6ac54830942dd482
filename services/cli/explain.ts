import { type Command, InvalidArgumentError } from 'commander';
import { type Instant, isDay, startOfDay } from '../../domain/calendar';
import type { Explanation, WriteOffName } from '../audit/explain';
import type { Ledger } from '../ledger/ledger';
import { fail, instantArgument, withExamples, withLedger } from './context';
import { printable, shortTime } from './output';

interface Options {
  event?: number;
  writeOff?: true | WriteOffName;
}

function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

function spanArgument(text: string): WriteOffName {
  const through: Instant = instantArgument(text);
  return { from: isDay(text) ? startOfDay(text, 'UTC') : through, through };
}

function linesOf({ account, kind, id, at, title, sentBy, sentences, decisions }: Explanation): string[] {
  const heading = kind === 'rule' ? title : `${kind} "${id}", ${title}`;
  return [
    `${account}: ${heading}`,
    `Took effect at ${shortTime(at)} UTC. ${kind === 'rule' ? 'Set off' : 'Sent'} by ${sentBy}.`,
    '',
    ...sentences.map((sentence) => `  ${sentence}`),
    '',
    ...decisions.flatMap((decision, index) => [
      `Event ${decision.revision}, recorded at ${shortTime(decision.recordedAt)} UTC from ${decision.by}`,
      `  ${decision.summary}`,
      // What still holds is said above, so an earlier decision shows only where it differed.
      ...(index < decisions.length - 1 ? decision.sentences : [])
        .filter((sentence) => !sentences.includes(sentence))
        .map((sentence) => `  Then: ${sentence}`),
    ]),
  ];
}

/** The explanations asked for, or why there are none. */
async function find(
  ledger: Ledger,
  account: string,
  id: string | undefined,
  options: Options,
): Promise<Explanation[] | string> {
  const { event, writeOff } = options;
  const explainer = await (await import('../audit/explain.js')).Explainer.of(ledger, account);
  if (!explainer) return `there is no account "${account}"`;
  if (writeOff) {
    const found = await explainer.writeOffs(writeOff === true ? {} : writeOff);
    return found.length ? found : `account "${account}" has no write-off${writeOff === true ? '' : ' at that time'}`;
  }
  const found = await explainer.entry(id === undefined ? { revision: event as number } : { id });
  return found
    ? [found]
    : `account "${account}" has no ${id === undefined ? `event ${event}` : `record or command "${id}"`}`;
}

export function addExplain(program: Command): void {
  const explain = program
    .command('explain <account> [id]')
    .description('show the arithmetic of a usage record, a write-off or any other entry, and each later correction')
    .option('--event <number>', 'the entry that this event of `history` made or corrected', wholeNumber)
    .option('--write-off [time]', "the account's write-offs, or those of one day or instant", spanArgument)
    .action((account: string, id: string | undefined, options: Options, command: Command) => {
      if ([id, options.event, options.writeOff].filter((given) => given !== undefined).length !== 1)
        command.error("error: say what to explain, by one of: a record's or command's id, --event, --write-off");
      return withLedger(command, async (ledger, { out }) => {
        const found = await find(ledger, account, id, options);
        if (typeof found === 'string') return fail(printable(found));
        for (const [index, explanation] of found.entries())
          await (out.json
            ? out.record(explanation)
            : out.lines([...(index ? [''] : []), ...linesOf(explanation)].map(printable)));
      });
    });
  withExamples(explain, 'explain sim-123 cdr-6', 'explain sim-123 --write-off 2006-10-01', 'explain sim-123 --event 4');
}
