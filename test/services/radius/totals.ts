import type { Rig } from './rig';
import { type Fields, MB } from './router';

export const mb = (count: number) => ({ input: (count * MB) / 4, output: (count * MB * 3) / 4 });
/** For multiples of 5 MB, which are whole steps of 20 KB. */
export const costOf = (megabytes: number) => (megabytes * 7.15).toFixed(2);
export const settled = async (r: Rig, megabytes: number) => {
  expect(await r.funds()).toEqual({ spent: costOf(megabytes), held: '0.00', uncovered: '0.00' });
  expect([await r.sessions(), await r.suspense()]).toEqual([[], []]);
};

export const up = (seconds: number, megabytes: number, more: Fields = {}) => ({ seconds, ...mb(megabytes), ...more });
