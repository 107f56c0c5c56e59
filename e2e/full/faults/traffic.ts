import { createOrder, waitFor } from '#testing';
import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { line } from '../../search/search-system.js';
import { diceFor } from './options.js';

const WRITERS = 3;
const PAUSE_MS = 150;
/** A request may meet two replicas that die, `iam` and its own service, and each is given up after 11 s. */
export const HANG_MS = 25_000;

export const searchFor = (phrase) => [{ edge: 'orders', phrase, phraseFields: '*', count: true, limit: 1 }];

/** Gives undefined if there is no answer in time. */
export function answerWithin(limitMs, request) {
  return Promise.race([request, setTimeout(limitMs, undefined, { ref: false })]);
}

/** Clients that write and search at a steady pace, and note each answer that no fault can excuse. */
export class Traffic {
  /** Each write adds one order line, whose description is the word in `marker`. */
  acknowledged = [];
  /** The number of acknowledged writes when the last search that found the newest of them began. */
  found = 0;
  refusals = {};
  problems = [];
  isStopped = false;

  constructor(ordna, seededOrders) {
    this.ordna = ordna;
    this.seededOrders = seededOrders;
    this.loops = [
      ...Array.from({ length: WRITERS }, (_, writer) => this.repeat(writer + 1, (dice) => this.write(dice))),
      this.repeat(WRITERS + 1, (dice) => this.countSeeded(dice)),
      this.repeat(WRITERS + 2, (dice) => this.findNewest(dice)),
    ];
  }

  async stop() {
    this.isStopped = true;
    await Promise.all(this.loops);
  }

  async repeat(lane, step) {
    const dice = diceFor(lane);
    do {
      await setTimeout(PAUSE_MS);
      await step(dice).catch((error) => this.problems.push(String(error)));
    } while (!this.isStopped);
  }

  /** A write that is applied twice leaves two lines, or is refused for its delivery's id. */
  async write(dice) {
    const marker = `mark${randomUUID().replaceAll('-', '')}`;
    const deliveryId = randomUUID();
    const commands = [{ type: 'createDelivery', deliveryId }, line(deliveryId, marker)];
    const [id, message] =
      dice.below(3) === 0
        ? ['new', createOrder(undefined, ...commands)]
        : [dice.pick(this.seededOrders), { type: 'applyCommands', body: { commands } }];
    const sendUntilAnswered = async () => {
      for (const deadline = Date.now() + 300_000; Date.now() < deadline; await setTimeout(PAUSE_MS)) {
        const headers = { 'idempotency-key': marker };
        const answer = await this.send(dice, `/resources/actors/order/${id}`, [message], headers);
        if (answer) return answer;
      }
      throw new Error(`The write ${marker} was never accepted`);
    };

    const first = await sendUntilAnswered();
    this.acknowledged.push({ marker, position: first.headers.get('ordna-position') });
    // As a client does whose answer was lost on the way.
    if (dice.below(4) === 0) expect((await sendUntilAnswered()).body).toEqual(first.body);
  }

  async countSeeded(dice) {
    const answer = await this.send(dice, '/resources/graph', searchFor('lantern'));
    if (answer) expect(answer.body.orders.totalCount).toBe(this.seededOrders.length);
  }

  async findNewest(dice) {
    const writes = this.acknowledged.length;
    if (writes === 0) return;
    const { marker, position } = this.acknowledged.at(-1);
    const answer = await this.send(dice, '/resources/graph', searchFor(marker), {
      'ordna-min-position': position,
    });
    if (!answer) return;
    expect({ marker, hits: answer.body.orders.totalCount }).toEqual({ marker, hits: 1 });
    this.found = writes;
  }

  /** Gives a 200, or undefined for a 503 or a gateway that was killed. Throws on anything else. */
  async send(dice, path, body, headers?) {
    const { ordna } = this;
    const replica = dice.below(ordna.urls.length);
    const gateway = ordna.service('gateway', replica);
    const pid = gateway.pid;
    const client = ordna.client(ordna.credentials.token, ordna.urls[replica]);
    let answer;
    try {
      answer = await answerWithin(HANG_MS, client.post(path, body, headers));
    } catch (error) {
      if (error.cause?.code === 'ECONNREFUSED') return undefined;
      // The socket closes before this process learns of the exit.
      await waitFor(() => !pid || gateway.pid !== pid, HANG_MS).catch(() => {
        throw new Error(`A running gateway broke off ${path}: ${error.cause}`, { cause: error });
      });
      return undefined;
    }
    if (!answer) throw new Error(`${path} hung`);
    if (answer.status === 200) return answer;
    if (answer.status !== 503) throw new Error(`${path} got ${answer.status}: ${answer.text}`);
    const { code } = answer.body.error;
    this.refusals[code] = (this.refusals[code] ?? 0) + 1;
    return undefined;
  }
}
