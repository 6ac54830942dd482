import type { Command } from 'commander';
import type { Instant } from '../../domain/calendar';
import { type Tariff, tariffOf } from '../../domain/plans/tariff';
import { Refusal } from '../../domain/refusal';
import { contextOf, withExamples } from './context';
import { printable } from './output';
import { findPlan, headingOf, withVersionOption } from './plan-source';
import { refuse } from './plans-publish';

function linesOf({ sections, notes }: Tariff): string[] {
  const width = Math.max(...sections.flatMap(({ rows }) => rows.map(({ label }) => label.length)));
  const mark = (number: number): string => `[${notes[number - 1]?.kind} ${number}]`;
  return [
    ...sections.flatMap(({ title, rows }) => [
      '',
      title,
      ...rows.map((row) => ['', row.label.padEnd(width), row.value, ...row.notes.map(mark)].join('  ')),
    ]),
    ...(notes.length > 0 ? ['', 'Notes (assumed: no tariff gives it; decided: the tariff is unclear)'] : []),
    ...notes.map(({ path, text }, index) => `  ${mark(index + 1)} ${path}: ${text}`),
  ];
}

export function addShow(plans: Command): void {
  const show = withVersionOption(plans.command('show <plan>'))
    .description('print a tariff, published or from a YAML file, with its assumed figures marked')
    .action(async (name: string, { at }: { at?: Instant }, command: Command) => {
      const found = await findPlan(command, name, at);
      const context = contextOf(command);
      if (found instanceof Refusal) return refuse(context, found);
      const tariff = tariffOf(found.terms);
      if (context.out.json) return context.out.record({ plan: found.terms.plan, ...found, ...tariff });
      return context.out.lines([headingOf(found), ...linesOf(tariff)].map(printable));
    });
  withExamples(show, 'plans show iridium-global', 'plans show my-plan.yaml');
}
