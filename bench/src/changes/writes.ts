import type { TestSystem } from '#testing';
import { postJson } from '../keep-alive-client.js';

let written = 0;

/** Gives the order a customer number that no write has used, since setting the same one would write nothing. */
export async function renumber({ url, owner }: TestSystem, id: string): Promise<string> {
  const value = `C${Date.now()}x${written++}`;
  const messages = [{ type: 'applyCommands', body: { commands: [{ type: 'setCustomerNumber', value }] } }];
  await postJson(`${url}/resources/actors/order/${id}`, owner.token!, messages);
  return value;
}

export async function newestOrders({ database }: TestSystem, count: number): Promise<string[]> {
  const newest = 'select id from orders order by created_at desc, id desc limit $1';
  return (await database.query<{ id: string }>(newest, [count])).map(({ id }) => id);
}
