/** The values that views are made of, as the API describes them. */
import { z } from 'zod';

export const amount = z
  .string()
  .regex(/^-?\d+(\.\d+)?$/)
  .meta({ examples: ['12.50'] });
export const time = z.string().meta({ format: 'date-time' });
export const day = z.string().meta({ format: 'date' });
export const text = z.string();
export const whole = z.number();

/** The fields of every account that keeps a balance. */
export const balanceFields = { balance: amount, uncovered: amount, writtenOff: amount };
