import type { ProviderDefinition } from '#contracts';
import type { Aggregate, ReadModelTable } from '#event-store';
import { isDeepStrictEqual } from 'node:util';
import { foldText } from '../storage/comparison-keys.js';

export interface ProviderState {
  key: string;
  version: number;
  definition: ProviderDefinition;
  createdAt: string;
}

/** None of these holds the client secret. */
export type ProviderEvent = { v: 1 } & (
  | { type: 'ProviderDefined'; definition: ProviderDefinition }
  | { type: 'ProviderSecretChanged' }
  | { type: 'ProviderDeleted' }
);

export const PROVIDERS: ReadModelTable = { name: 'providers', key: ['key'] };

export const providerAggregate: Aggregate<ProviderState | null, ProviderEvent> = {
  streamType: 'provider',
  snapshotFormat: 1,
  initialState: () => null,
  evolve(provider, event, { streamId: key, version, at }) {
    if (event.type === 'ProviderDeleted') return null;
    if (event.type === 'ProviderSecretChanged') return provider && { ...provider, version };
    return { key, version, definition: event.definition, createdAt: provider?.createdAt ?? at };
  },
  rows(provider) {
    if (!provider) return [[PROVIDERS, []]];
    const { createdAt, ...columns } = provider;
    return [
      [PROVIDERS, [{ ...columns, name_key: foldText(provider.definition.name), created_at: createdAt }]],
    ];
  },
};

export function defineProvider(provider: ProviderState | null, given: ProviderDefinition): ProviderEvent[] {
  const definition = JSON.parse(JSON.stringify(given)) as ProviderDefinition;
  return isDeepStrictEqual(provider?.definition, definition)
    ? []
    : [{ type: 'ProviderDefined', v: 1, definition }];
}
