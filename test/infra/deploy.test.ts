/** The files in infra/deploy, held to the programs that read them. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pino from 'pino';
import { Registry } from 'prom-client';
import { parse, stringify } from 'yaml';
import { Metrics } from '../../services/http/metrics';
import { KafkaMetrics } from '../../services/kafka/metrics';
import { RadiusMetrics } from '../../services/radius/metrics';
import { startWebhooks } from '../../services/webhooks/worker';
import { tempFolder, testLedger } from '../support/ledger';
import { hasTool } from '../support/tools';

const deployed = (name: string) => join(__dirname, '../../infra/deploy', name);
const RULES = deployed('prometheus-rules.yaml');
const rules: { expr: string }[] = parse(readFileSync(RULES, 'utf8')).groups[0].rules;
const queries: string[] = JSON.parse(readFileSync(deployed('grafana-dashboard.json'), 'utf8')).panels.map(
  (panel: any) => panel.targets[0].expr,
);
const withTool = (name: string) => (hasTool(name) ? test : test.skip);

function run(command: string, args: string[], env = {}) {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8', env: { ...process.env, ...env } });
  return status === 0 ? 'ok' : `${stdout}${stderr}`;
}

function saved(content: object) {
  const file = join(tempFolder(), 'file.yaml');
  writeFileSync(file, stringify(content));
  return file;
}

test('the alert rules and the Grafana dashboard name only metrics that are served', async () => {
  const [registry, logger] = [new Registry(), pino({ level: 'silent' })];
  new Metrics(registry);
  new KafkaMetrics(registry);
  new RadiusMetrics(registry, logger);
  await startWebhooks((await testLedger()).ledger, { registry, logger }).stop();
  const named = [...rules.map(({ expr }) => expr), ...queries].flatMap((query) => query.match(/airledger_\w+/g) ?? []);
  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((name) => !registry.getSingleMetric(name.replace(/_(bucket|count)$/, '')))).toEqual([]);
});

withTool('promtool')('promtool accepts the rules, and the queries of the dashboard', () => {
  const panels = queries.map((expr, index) => ({ record: `panel_${index}`, expr }));
  expect(run('promtool', ['check', 'rules', RULES, saved({ groups: [{ name: 'panels', rules: panels }] })])).toBe('ok');
});

withTool('promtool')('a lag that grows and a store that is down raise alerts, and a lag that shrinks does not', () => {
  const firing = (series: string, values: string, alerts: number) => ({
    interval: '1m',
    input_series: [{ series, values }],
    promql_expr_test: [
      {
        expr: 'count(ALERTS{alertstate="firing"}) or vector(0)',
        eval_time: '40m',
        exp_samples: [{ labels: '{}', value: alerts }],
      },
    ],
  });
  const tests = [
    firing('airledger_kafka_lag{partition="0"}', '20000+1000x45', 1),
    firing('airledger_kafka_lag{partition="0"}', '90000-1000x45', 0),
    firing('airledger_store_up', '1+0x30 0+0x15', 1),
    firing('airledger_store_up', '1+0x45', 0),
  ];
  expect(run('promtool', ['test', 'rules', saved({ rule_files: [RULES], tests })])).toBe('ok');
});

withTool('docker-compose')('Compose accepts its file, and asks for the secrets that it lacks', () => {
  const config = (env: object) => run('docker-compose', ['-f', deployed('compose.yaml'), 'config', '-q'], env);
  expect(config({ AIRLEDGER_PIN_KEY: 'key', POSTGRES_PASSWORD: 'password' })).toBe('ok');
  expect(config({ AIRLEDGER_PIN_KEY: '', POSTGRES_PASSWORD: 'password' })).toMatch(/AIRLEDGER_PIN_KEY.*openssl rand/);
});
