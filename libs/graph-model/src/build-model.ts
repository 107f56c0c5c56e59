import { z } from 'zod';
import { addCustomEdge, addCustomField } from './custom-members.js';
import { Definition, ModelDraft } from './model-draft.js';
import type { Model } from './model.js';
import { configureSearch, defaultSearch } from './search-configuration.js';
import { addRelations, addTypedActor } from './typed-actors.js';

const KEYS = {
  typedActor: /^actors\/(asset|ticket)\/types\/(.*)$/s,
  field: /^graph\/([^/]*)\/fields\/(.*)$/s,
  edge: /^graph\/([^/]*)\/edges\/(.*)$/s,
  search: /^graph\/([^/]*)\/search$/,
  strictFilters: /^graph\/strictFilters$/,
};

/** `isModelKey` in SQL. Other keys may hold anything, and must not be loaded with the model. */
export const IS_MODEL_KEY = `key ~ '${Object.values(KEYS)
  .map(({ source }) => source)
  .join('|')}'`;

export function isModelKey(key: string): boolean {
  return Object.values(KEYS).some((pattern) => pattern.test(key));
}

export interface ModelState {
  version?: string;
  validIndexes?: ReadonlySet<string>;
}

/**
 * Builds the model from the registry's entries. It throws `INVALID_REGISTRY_VALUE`, with the key at
 * fault in its details, so building with a change applied is how that change is validated.
 */
export function buildModel(
  registry: ReadonlyMap<string, unknown> = new Map(),
  { version = '0', validIndexes = new Set() }: ModelState = {},
): Model {
  const each = (
    pattern: RegExp,
    apply: (definition: Definition, names: [string, string]) => void,
    entries = registry,
  ) => {
    for (const [key, value] of entries) {
      const match = pattern.exec(key);
      if (match) apply(new Definition(key, value), [match[1] ?? '', match[2] ?? '']);
    }
  };

  const draft = new ModelDraft();
  let strictFilters = false;
  each(KEYS.typedActor, (definition, names) => addTypedActor(draft, definition, names));
  each(KEYS.typedActor, (definition, names) => addRelations(draft, definition, names));
  each(KEYS.field, (definition, names) => addCustomField(draft, definition, names, validIndexes));
  each(KEYS.edge, (definition, names) => addCustomEdge(draft, definition, names));
  const defaults = new Map(defaultSearch(draft));
  const withDefaults = new Map([...defaults, ...registry]);
  each(KEYS.search, (definition, [node]) => configureSearch(draft, definition, node), withDefaults);
  each(KEYS.strictFilters, (definition) => (strictFilters = definition.parse(z.boolean())));
  const { nodes, sets, typedActors } = draft;
  return { version, nodes, sets, typedActors, strictFilters, defaults };
}
