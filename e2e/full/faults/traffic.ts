import { createOrder } from '#testing';
import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { line } from '../../search/search-system.js';
import { ActorWrites } from './actor-writes.js';
import { diceFor } from './options.js';
import { PAUSE_MS } from './patient-client.js';
import { Revocations } from './revocations.js';

const WRITERS = 3;

export const searchFor = (phrase) => [{ edge: 'orders', phrase, phraseFields: '*', count: true, limit: 1 }];

/** Clients that write and search at a steady pace, and note each answer that no fault can excuse. */
export class Traffic {
  /** Each write adds one order line, whose description is the word in `marker`. */
  acknowledged = [];
  /** The number of acknowledged writes when the last search that found the newest of them began. */
  found = 0;
  problems = [];
  isStopped = false;

  constructor(client, seededOrders, identities) {
    this.client = client;
    this.seededOrders = seededOrders;
    this.actors = new ActorWrites(client);
    this.revocations = new Revocations(client, identities);
    const steps = [
      ...Array(WRITERS).fill((dice) => this.write(dice)),
      (dice) => this.countSeeded(dice),
      (dice) => this.findNewest(dice),
      (dice) => this.actors.step(dice),
      (dice) => this.revocations.step(dice),
    ];
    this.loops = steps.map((step, at) => this.repeat(at + 1, step));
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
    const headers = { 'idempotency-key': marker };
    const sendUntilAnswered = () =>
      this.client.insist(dice, `/resources/actors/order/${id}`, [message], { headers });
    const first = await sendUntilAnswered();
    this.acknowledged.push({ marker, position: first.headers.get('ordna-position') });
    // As a client does whose answer was lost on the way.
    if (dice.below(4) === 0) expect((await sendUntilAnswered()).body).toEqual(first.body);
  }

  async countSeeded(dice) {
    const answer = await this.client.send(dice, '/resources/graph', searchFor('lantern'));
    if (answer) expect(answer.body.orders.totalCount).toBe(this.seededOrders.length);
  }

  async findNewest(dice) {
    const writes = this.acknowledged.length;
    if (writes === 0) return;
    const { marker, position } = this.acknowledged.at(-1);
    const answer = await this.client.send(dice, '/resources/graph', searchFor(marker), {
      headers: { 'ordna-min-position': position },
    });
    if (!answer) return;
    expect({ marker, hits: answer.body.orders.totalCount }).toEqual({ marker, hits: 1 });
    this.found = writes;
  }
}
