import { recordAudit } from '#audit';
import { Bus } from '#bus';
import { ApiError, limitExceeded, modelChangedTopic, quoted, type Author, type Caller } from '#contracts';
import { Database, lock } from '#database';
import { EventStore } from '#event-store';
import { isModelKey, ModelSource } from '#graph-model';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { checkModelChange } from './model-change.js';
import { decideEntry, registryEntry, type EntryState } from './registry-entry.js';
import { spellingsOf } from './registry-keys.js';

@Injectable()
export class Registry {
  private readonly models: ModelSource;

  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly bus: Bus,
    private readonly settings: Settings,
  ) {
    this.models = new ModelSource(database);
  }

  /** The entry as JSON. With `orDefault`, a key that is not set gives the value that applies meanwhile, if any. */
  async get(key: string, { orDefault }: { orDefault: boolean }): Promise<string> {
    const [entry] = await this.entries([key]);
    if (entry) return entry;
    const value = orDefault && isModelKey(key) ? (await this.models.current()).defaults.get(key) : undefined;
    if (value === undefined) throw notSet(key);
    return JSON.stringify({ key, value, isDefault: true });
  }

  async keysStartingWith(prefix: string): Promise<string[]> {
    const rows = await this.database.query<{ key: string }>(
      `select key from registry_entries where starts_with(key, $1) or key like 'graph/%/search' order by key`,
      [prefix],
    );
    return rows
      .map((row) => row.key)
      .filter((key) => spellingsOf(key).some((each) => each.startsWith(prefix)));
  }

  /** Each entry as JSON. The values stay text, since parsed they could take twenty times the memory. */
  async entries(keys: string[]): Promise<string[]> {
    const { limits } = this.settings;
    const [size] = await this.database.query<{ bytes: string | null }>(
      'select sum(octet_length(value::text)) as bytes from registry_entries where key = any($1)',
      [keys],
    );
    if (Number(size?.bytes) > limits.responseBytes) {
      throw limitExceeded('responseBytes', limits, 'The size of these values in bytes');
    }
    const rows = await this.database.query<{ key: string; json: string | null }>(
      'select key, value::text as json from registry_entries where key = any($1) order by key',
      [keys],
    );
    return rows.map(({ key, json }) => `{"key":${JSON.stringify(key)},"value":${json ?? 'null'}}`);
  }

  /** Sets the key, or removes it for `null`. Returns the position of the change. */
  async change(author: Author & { caller: Caller }, key: string, wanted: EntryState): Promise<string> {
    const { caller } = author;
    const { result: changesModel, position } = await this.store.transact(
      caller.identityId,
      async (transaction) => {
        if (isModelKey(key)) await lock(transaction.sql, 'registry');
        const stream = await transaction.load(registryEntry, key);
        if (!wanted && !stream.state) throw notSet(key);
        stream.append(...decideEntry(stream.state, wanted));
        if (stream.appended.length === 0) return false;
        // The value is left out, since it may be a secret.
        const action = wanted ? 'registry.set' : 'registry.delete';
        await recordAudit(transaction.sql, author, { action, resource: `registry/${key}` });
        if (!isModelKey(key)) return false;
        await checkModelChange(transaction.sql, caller, key, wanted);
        return true;
      },
    );
    if (changesModel) this.bus.publish(modelChangedTopic, { key });
    return position;
  }
}

function notSet(key: string): ApiError {
  return new ApiError('NOT_FOUND', `The registry has no key ${quoted(key)}`);
}
