import { OrdnaClient } from '#client';
import { bodyOf } from '#testing';
import { answerOf, Copy, eventually, startReceiver } from '../../changes/support/copies.js';

const ORDERS = {
  edge: 'orders',
  node: {
    fields: ['orderNumber'],
    navigate: [{ edge: 'orderLines', limit: 1000, node: { fields: ['description'] } }],
  },
};

const TOTALS = [
  { edge: 'orderLines', count: true, limit: 3, node: { fields: ['description'] } },
  { edge: 'orders', phrase: 'mark*', phraseFields: '*', count: true, limit: 0 },
];

/** A feed reader, a live query and a webhook's receiver, which follow the orders with the client that users have. */
export class Followers {
  feed = new Copy(ORDERS);
  webhook = new Copy(ORDERS);
  /** Nothing excuses an error that ends a follower, an expired cursor, or an answer that goes back in time. */
  problems = [];
  stopping = new AbortController();

  /** Call it before there are any orders, since a webhook starts from now. */
  async start(ordna) {
    this.ordna = ordna;
    this.receiver = await startReceiver();
    this.receiver.onDelivery = (delivery) => {
      if (delivery.isRestart) this.problems.push('The webhook started again');
      this.webhook.take(delivery);
    };
    const saved = await ordna.owner.put('/resources/webhooks/faults', {
      url: this.receiver.url,
      query: ORDERS,
    });
    this.receiver.secret = bodyOf(saved).secret;

    const [first, second] = ordna.urls.map(
      (url) => new OrdnaClient({ url, token: ordna.credentials.token }).changes,
    );
    const { signal } = this.stopping;
    this.loops = [
      this.follow(first.follow(ORDERS, { signal }), (page) => this.feed.take(page)),
      this.follow(second.live(TOTALS, { signal }), ({ answer = this.live }) => {
        if (answer?.orderLines.totalCount < this.live?.orderLines.totalCount)
          this.problems.push('The live query went back');
        this.live = answer;
      }),
    ];
  }

  async follow(events, take) {
    try {
      for await (const event of events) take(event);
    } catch (error) {
      this.problems.push(String(error));
    }
  }

  /** While writes go on: all three come to show this line, and as many lines as had been written by then. */
  async expectToReach(marker, lineCount, timeoutMs) {
    const linesIn = ({ nodes }) => [...nodes.values()].flatMap(({ orderLines }) => orderLines.nodes);
    const has = (copy) => linesIn(copy).some(({ description }) => description === marker);
    await eventually(() => {
      const reached = {
        feed: has(this.feed),
        webhook: has(this.webhook),
        live: this.live.orderLines.totalCount >= lineCount,
      };
      expect(reached).toEqual({ feed: true, webhook: true, live: true });
    }, timeoutMs);
  }

  /** Once the writes have stopped. */
  async expectRight(timeoutMs) {
    const { owner } = this.ordna;
    await eventually(async () => {
      const orders = await answerOf(owner, ORDERS);
      expect([this.feed.nodes, this.webhook.nodes, this.live]).toEqual([
        orders,
        orders,
        await owner.graph(TOTALS),
      ]);
    }, timeoutMs);
    expect(this.problems).toEqual([]);
  }

  async stop() {
    this.stopping.abort();
    this.receiver?.stop();
    await Promise.all(this.loops ?? []);
  }
}
