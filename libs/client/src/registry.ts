import type { RegistryEntry } from '#contracts';
import type { JsonValue } from '#json';
import { isOrdnaError } from './errors.js';
import { keyPath, type CallOptions, type Transport } from './transport.js';

const pathOf = (key: string) => `/resources/registry${key && `/${keyPath(key)}`}`;

export class Registry {
  constructor(private readonly transport: Transport) {}

  /** Gives `undefined` for a key that is not set. */
  async get(key: string, options?: CallOptions): Promise<JsonValue | undefined> {
    const entry = await this.entry(key, options);
    return entry?.isDefault ? undefined : entry?.value;
  }

  /** For a key that is not set, gives its default with `isDefault`, or `undefined` if it has none. */
  async entry(key: string, options?: CallOptions): Promise<RegistryEntry | undefined> {
    try {
      return await this.transport.call<RegistryEntry>('GET', pathOf(key), options);
    } catch (error) {
      if (isOrdnaError(error, 'NOT_FOUND')) return undefined;
      throw error;
    }
  }

  list(prefix = '', options?: CallOptions): Promise<RegistryEntry[]> {
    return this.transport.call('GET', pathOf(prefix), { ...options, query: { searchType: 'prefix' } });
  }

  set(key: string, value: JsonValue, options?: CallOptions): Promise<RegistryEntry> {
    return this.transport.call('PUT', pathOf(key), { ...options, body: value });
  }

  remove(key: string, options?: CallOptions): Promise<void> {
    return this.transport.call('DELETE', pathOf(key), options);
  }
}
