import { searchAwaitedTopic } from '#contracts';
import { ModelSource, searchSourcesOf } from '#graph-model';
import { parsePhrase } from '#phrase';
import { openEngine, SearchReader } from '#search-engine';
import { Settings } from '#settings';
import { bodyOf, createOrder, startOrdna, waitFor } from '#testing';
import { randomUUID } from 'node:crypto';

/** A running Ordna, with a reader on its indexes that sees what the planner would be handed. */
export async function startSearchSystem(options = {}) {
  const ordna = await startOrdna(options);
  const { owner, database } = ordna;
  const settings = new Settings(ordna.environment);
  const engine = await openEngine(settings);
  const reader = new SearchReader(database, engine, settings.limits.indexWaitMs, () =>
    ordna.bus.publish(searchAwaitedTopic, {}),
  );
  const models = new ModelSource(database);
  const waking = setInterval(() => reader.wake(), 20);
  const route = (node, rest) => `/resources/graph/${node}/search/${rest}`;

  const system = {
    ordna,
    owner,
    database,
    engine,
    settings,
    node: async (name) => (await models.current()).nodes.get(name),

    /** The ids that the index gives, sorted. Pass `minPosition: undefined` not to wait. */
    async find(name, text, request = {}) {
      const node = await system.node(name);
      const phrase = parsePhrase(text, settings.limits);
      const scope = { node, sources: searchSourcesOf(node), minPosition: owner.position };
      const { hits } = await reader.candidates({ ...scope, phrase, ...request });
      return hits.map(({ id }) => id).sort();
    },

    /** One order for each list of descriptions, through the batch route. Returns their ids. */
    async createOrders(descriptionLists) {
      const entries = descriptionLists.map((descriptions) => {
        const deliveryId = randomUUID();
        const commands = [
          { type: 'createDelivery', deliveryId },
          ...descriptions.map((text) => line(deliveryId, text)),
        ];
        return { id: randomUUID(), messages: [createOrder(undefined, ...commands)] };
      });
      const { results } = bodyOf(await owner.post('/resources/actors/order', entries));
      expect(results.filter(({ status }) => status !== 200)).toEqual([]);
      return entries.map(({ id }) => id);
    },

    apply: (type, id, ...commands) => owner.actor(type, id, [{ type: 'applyCommands', body: { commands } }]),
    register: async (key, value) => bodyOf(await owner.put(`/resources/registry/${key}`, value)),
    startJob: async (node, rebuild) => bodyOf(await owner.post(route(node, 'update'), { rebuild })).jobId,
    job: async (node, jobId) => bodyOf(await owner.get(route(node, `jobs/${jobId}`))),

    outcomeOf: (node, jobId) =>
      waitFor(async () => {
        const job = await system.job(node, jobId);
        return job.state !== 'running' && job;
      }),

    async differences(node) {
      const found = [];
      for (let after; after !== null;) {
        const page = bodyOf(await owner.post(route(node, 'verify'), { after }));
        found.push(...page.differences);
        after = page.next;
      }
      return found;
    },

    signal: (node, condition) =>
      waitFor(async () => {
        const { signals } = bodyOf(await owner.get('/resources/signals?prefix=graph/search'));
        return signals.find((signal) => signal.key === `graph/search/${node}` && condition(signal));
      }),

    generations: (node) =>
      database.query('select name, state from search_generations where node = $1', [node]),

    /** The name of the node's only generation, once it is live and no other is left. */
    settled: (node) =>
      waitFor(async () => {
        const [only, ...others] = await system.generations(node);
        return others.length === 0 && only?.state === 'live' && only.name;
      }),

    async stop() {
      clearInterval(waking);
      await engine.close();
      await ordna.stop();
    },
  };
  return system;
}

export const line = (deliveryId, description, rest = {}) => ({
  type: 'createOrderLine',
  deliveryId,
  description,
  productNumber: 'P1',
  quantity: 1,
  unitPrice: 1,
  ...rest,
});
