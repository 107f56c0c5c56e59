import { isOrdnaError } from '#client';
import { toYaml } from '#yaml';
import type { CommonOptions } from '../command-line/common-options.js';
import { note, report } from '../output/print.js';
import { connect } from '../sessions/connect.js';
import { changesBetween } from './changes.js';
import { inRounds } from './in-rounds.js';
import { readManifests } from './read-manifests.js';
import { resourceAt, singleResourceAt, type Manifest } from './resources.js';

export async function apply(paths: string[], options: CommonOptions & { dryRun?: boolean }): Promise<void> {
  const documents = await readManifests(paths);
  const client = connect(options);
  await inRounds(documents, options, async ({ kind, key, spec }) => {
    // A caller may be allowed to write what it cannot read.
    const before = await kind.read(client, key).catch((error: unknown) => {
      if (isOrdnaError(error, 'FORBIDDEN') && !options.dryRun) return 'hidden' as const;
      throw error;
    });
    const changes = typeof before === 'object' ? changesBetween(before, spec) : undefined;
    if (changes?.length === 0) return { result: 'unchanged' };
    const written = options.dryRun ? undefined : await kind.write(client, key, spec);
    return { result: changes ? 'updated' : before === 'hidden' ? 'written' : 'created', changes, ...written };
  });
}

/** Prints what `apply` takes. A URI that is no key itself gives the keys below it. */
export async function get(given: string, options: CommonOptions): Promise<void> {
  const { kind, key, uri } = resourceAt(given);
  const client = connect(options);
  const isFolder = key === '' || key.endsWith('/');
  const stored = isFolder ? undefined : await kind.read(client, key);
  const own = isFolder ? undefined : (stored ?? (await kind.readDefault?.(client, key)));
  if (own && !stored) note(`${uri} is not set. This is its default.`);
  const below = own ? [] : await kind.list(client, isFolder ? key : `${key}/`);
  if (!own && !isFolder && below.length === 0) throw new Error(`There is nothing at ${uri}`);

  const manifests: Manifest[] = own
    ? [{ uri, spec: own }]
    : below.map(([found, spec]) => ({ uri: `${kind.prefix}/${found}`, spec }));
  report(options, own ? manifests[0] : manifests, manifests.map(toYaml).join('---\n').replace(/\n$/, ''));
}

export async function remove(uris: string[], options: CommonOptions & { file?: string }): Promise<void> {
  const named = uris.map(singleResourceAt);
  const listed = options.file === undefined ? [] : (await readManifests([options.file])).reverse();
  if (named.length + listed.length === 0)
    throw new Error('Name what to remove: a URI, or --file with a manifest');
  const client = connect(options);
  await inRounds([...named, ...listed], options, async (resource) => {
    try {
      await resource.kind.remove(client, resource.key);
      return { result: 'removed' };
    } catch (error) {
      // A manifest may be removed twice, but a URI that names nothing is likely misspelt.
      if (isOrdnaError(error, 'NOT_FOUND') && !named.includes(resource)) return { result: 'absent' };
      throw error;
    }
  });
}
