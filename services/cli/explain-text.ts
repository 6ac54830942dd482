/** Explanations as a terminal shows them. */
import type { Explanation } from '../core/reports/explain/explain';
import type { LineExplanation } from '../core/reports/invoices/explain-line';
import { shortTime } from './output';

const indented = (lines: string[]): string[] => lines.map((line) => line && `  ${line}`);

export function entryText({ account, kind, id, at, title, sentBy, sentences, decisions }: Explanation): string[] {
  const heading = kind === 'rule' ? title : `${kind} "${id}", ${title}`;
  return [
    `${account}: ${heading}`,
    `Took effect at ${shortTime(at)} UTC. ${kind === 'rule' ? 'Set off' : 'Sent'} by ${sentBy}.`,
    '',
    ...indented(sentences),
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

export function lineText({ invoice, sentences, records, next }: LineExplanation): string[] {
  return [
    ...sentences,
    ...records.flatMap(({ amount, revision, description, explanation }) => [
      '',
      `${amount} ${invoice.currency} ${revision === null ? 'for' : `from event ${revision},`} ${description}`,
      ...indented(explanation ? entryText(explanation) : []),
    ]),
    ...(next === null ? [] : ['', `There are more records: add --from ${next}.`]),
  ];
}
