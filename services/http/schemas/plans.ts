import { z } from 'zod';
import { family } from './accounts';
import { text, time, whole } from './common';

export const planSummary = z
  .object({
    plan: text,
    name: text,
    family,
    currency: text,
    version: whole,
    from: time.nullable(),
    inForce: z.boolean(),
    withdrawn: z.boolean().describe('This version was withdrawn before it took effect'),
    retired: z.boolean().describe('No account may open on the plan or move to it'),
    traits: z
      .object({
        paysWith: text,
        deactivation: text.describe('What `deactivate` costs'),
        takesInitialBalance: z.boolean().describe('Whether `activate` takes `initialBalance`'),
        rules: z.record(text, text).describe('The calendar rules, each in words'),
      })
      .describe('What is so of every plan of its family'),
  })
  .meta({ id: 'PlanSummary' });

export const plan = planSummary
  .extend({
    sections: z.array(
      z.object({
        title: text,
        rows: z.array(z.object({ label: text, value: text, notes: z.array(whole).describe('In `notes`, from 1') })),
      }),
    ),
    notes: z.array(z.object({ kind: z.enum(['assumed', 'decided']), path: text, text })),
    terms: z.record(text, z.unknown()).describe('As in a plan file'),
    commands: z.array(text).describe('Those of its family, beside the ones that every account takes'),
  })
  .meta({ id: 'Plan' });
