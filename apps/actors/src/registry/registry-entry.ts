import type { Aggregate, ReadModelTable } from '#event-store';
import type { JsonValue } from '#json';

export type RegistryEvent =
  { type: 'RegistryValueSet'; v: 1; value: JsonValue } | { type: 'RegistryKeyRemoved'; v: 1 };

/** Null if the key is not set. A key that is set to JSON `null` is `{ value: null }`. */
export type EntryState = { value: JsonValue } | null;

/** The events that turn `state` into `wanted`. */
export function decideEntry(state: EntryState, wanted: EntryState): RegistryEvent[] {
  if (JSON.stringify(state) === JSON.stringify(wanted)) return [];
  return [
    wanted ? { type: 'RegistryValueSet', v: 1, value: wanted.value } : { type: 'RegistryKeyRemoved', v: 1 },
  ];
}

export const registryEntries: ReadModelTable = { name: 'registry_entries', key: ['key'] };

/** One stream per key. */
export const registryEntry: Aggregate<EntryState, RegistryEvent> = {
  streamType: 'registry',
  snapshotFormat: 1,
  initialState: () => null,
  evolve: (_state, event) => (event.type === 'RegistryValueSet' ? { value: event.value } : null),
  rows: (state, key) => [[registryEntries, state ? [{ key, value: state.value }] : []]],
};
