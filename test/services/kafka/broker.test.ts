/** Starting a broker is slow, so the suites that need one, and do not stop it, share this one. */
import { KAFKA_START_MS, TestKafka, describeWithKafka } from '../../support/kafka';
import { alertsSuite } from './suites/alerts';
import { clusterSuite } from './suites/cluster';
import { commandLineSuite } from './suites/command-line';
import { consumingSuite } from './suites/consuming';
import { producersSuite } from './suites/producers';
import { publishingSuite } from './suites/publishing';
import { recoverySuite } from './suites/recovery';
import { registrySuite } from './suites/registry';
import { securitySuite } from './suites/security';
import { troubleSuite } from './suites/trouble';

describeWithKafka('on a real Kafka broker', () => {
  const kafka = new TestKafka();
  beforeAll(() => kafka.start({ secure: true }), KAFKA_START_MS);
  afterAll(() => kafka.stop());

  describe('consuming', () => consumingSuite(kafka));
  describe('producers', () => producersSuite(kafka));
  describe('trouble', () => troubleSuite(kafka));
  describe('publishing', () => publishingSuite(kafka));
  describe('alerts', () => alertsSuite(kafka));
  describe('a Schema Registry', () => registrySuite(kafka));
  describe('recovery', () => recoverySuite(kafka));
  describe('security', () => securitySuite(kafka));
  describe('the command line', () => commandLineSuite(kafka));
  // It leaves a partition without a leader, so it comes last.
  describe('with a second broker', () => clusterSuite(kafka));
});
