import assert from 'node:assert/strict';
import { postJson } from '../keep-alive-client.js';
import type { Shop } from './shop.js';

const BATCH = 1000;
const BATCHES_IN_FLIGHT = 2;

/** Writes all of the shop's orders through the API, in batches. */
export async function fill(url: string, token: string, shop: Shop): Promise<void> {
  let written = 0;
  const write = async () => {
    while (written < shop.size) {
      const length = Math.min(BATCH, shop.size - written);
      const entries = Array.from({ length }, () => ({ messages: [shop.newOrder(written++)] }));
      const { answer } = await postJson<{ results: { status: number }[] }>(
        `${url}/resources/actors/order`,
        token,
        entries,
      );
      assert.equal(
        answer.results.find(({ status }) => status !== 200),
        undefined,
      );
    }
  };
  await Promise.all(Array.from({ length: BATCHES_IN_FLIGHT }, write));
}
