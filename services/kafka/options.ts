import type { KafkaSettings } from '../../infra/kafka/settings';

export interface WorkerSettings extends KafkaSettings {
  group: string;
  /** In seconds. */
  sessionTimeout: number;
  publish: boolean;
}
