// Servers in processes of their own, and load for them from this one, on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { here } from './measure.mjs';

export const CONNECTIONS = 64;
const children = [];

/** Resolves with the line of JSON in which the server says where it listens. */
export async function start(script, ...args) {
  const child = spawn(process.execPath, [here(script), ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
  children.push(child);
  for await (const line of createInterface(child.stdout)) return JSON.parse(line);
  throw new Error(`${script} did not start`);
}

export const stopAll = () => Promise.all(children.splice(0).map((child) => child.kill() && once(child, 'exit')));

/** One kept-alive connection, written by hand so that the load costs little. Any answer but `accepted` ends the run. */
async function connection({ url, token }) {
  const socket = connect({ host: '127.0.0.1', port: new URL(url).port, noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  const head = `POST /v1/commands HTTP/1.1\r\nhost: bench\r\nauthorization: Bearer ${token}\r\ncontent-type: application/json\r\n`;
  let [text, pending] = ['', undefined];
  socket.on('error', (error) => pending?.reject(error));
  socket.on('data', (piece) => {
    if (!(text += piece).endsWith('}')) return;
    if (text.includes('"status":"accepted"')) pending.resolve();
    else pending.reject(new Error(text));
    text = '';
  });
  return {
    close: () => socket.destroy(),
    send(command) {
      const body = JSON.stringify(command);
      socket.write(`${head}content-length: ${body.length}\r\n\r\n${body}`);
      return new Promise((resolve, reject) => (pending = { resolve, reject }));
    },
  };
}

export async function withConnections(server, work) {
  const connections = await Promise.all(
    Array.from({ length: CONNECTIONS }, () => (server.connect ?? connection)(server)),
  );
  try {
    return await work(connections);
  } finally {
    for (const each of connections) each.close();
    // The service's read models catch up here, and not during the next turn.
    await sleep(server.settleMs ?? 0);
  }
}

/** Requests a second, each connection sending its next as soon as it has its answer. */
export const rate = (server, length, next) =>
  withConnections(server, async (connections) => {
    let answered = 0;
    const startedAt = performance.now();
    await Promise.all(
      connections.map(async ({ send }) => {
        for (; performance.now() - startedAt < length * 1000; answered++) await send(next());
      }),
    );
    return answered / ((performance.now() - startedAt) / 1000);
  });
