import { InvalidArgumentError } from 'commander';
import type { KafkaSettings } from '../../infra/kafka/settings';

export interface WorkerSettings extends KafkaSettings {
  group: string;
  /** In seconds. */
  sessionTimeout: number;
  publish: boolean;
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

