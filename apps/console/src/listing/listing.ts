import { filterText } from '#client';
import type { Viewer } from '../session/viewer.js';
import type { Changes } from '../ui/address-bar.js';
import { countText } from '../ui/wording.js';
import { periodConditions, periodOf } from './period.js';

/** A set of the graph, as a list that the address narrows. */
export interface Listing {
  set: string;
  node: string;
  noun: string;
  plural: string;
  facets: Facet[];
  /** Parameters that name a buyer, each with its field. A node that has any of them is listed. */
  buyer?: Record<string, string>;
}

export interface Facet {
  /** Its parameter, which may be repeated. The parameter `no` holds this name to ask for nodes without a value. */
  name: string;
  title: string;
  field: string;
  /** Its values are Ordna's own words, or the ids of identities. Otherwise they are shown as they are. */
  holds?: 'words' | 'identities';
}

export type Chosen = (string | null)[];

export const facetsFor = (viewer: Viewer, { node, facets }: Listing) =>
  facets.filter(({ field }) => viewer.reads(node, field));

export function chosenIn(parameters: URLSearchParams, { name }: Facet): Chosen {
  return [...parameters.getAll(name), ...(parameters.getAll('no').includes(name) ? [null] : [])];
}

export function choosing(parameters: URLSearchParams, { name }: Facet, values: Chosen): Changes {
  const others = parameters.getAll('no').filter((each) => each !== name);
  return {
    [name]: values.filter((value) => value !== null),
    no: values.includes(null) ? [...others, name] : others,
  };
}

export function buyerConditions(
  viewer: Viewer,
  { node, buyer = {} }: Listing,
  parameters: URLSearchParams,
): string[] {
  const tests = Object.entries(buyer).flatMap(([name, field]) =>
    viewer.reads(node, field)
      ? parameters.getAll(name).map((value) => `${field} == ${filterText(value)}`)
      : [],
  );
  return tests.length > 0 ? [`(${tests.join(' or ')})`] : [];
}

/** The filter that the address asks for. A facet's own counts are taken `without` it. */
export function filterOf(
  viewer: Viewer,
  listing: Listing,
  parameters: URLSearchParams,
  without?: Facet,
): string | undefined {
  const ofFacets = facetsFor(viewer, listing).flatMap((facet) => {
    const values = facet === without ? [] : chosenIn(parameters, facet);
    const literals = values.map((value) => (value === null ? 'null' : filterText(value)));
    const isList = viewer.meta.nodes[listing.node]!.fields[facet.field]!.type.startsWith('[');
    return values.length > 0 ? `${facet.field} ${isList ? 'anyof' : 'in'} [${literals.join()}]` : [];
  });
  const ofPeriod = viewer.reads(listing.node, 'createdAt') ? periodConditions(periodOf(parameters)) : [];
  return (
    [...ofFacets, ...ofPeriod, ...buyerConditions(viewer, listing, parameters)].join(' and ') || undefined
  );
}

export function clearing({ facets, buyer = {} }: Listing): Changes {
  const names = [...facets.map(({ name }) => name), ...Object.keys(buyer), 'no', 'when', 'from', 'to'];
  return Object.fromEntries(names.map((name) => [name, null]));
}

/** The text is not trimmed, since a space at its end says that the last word is complete. */
export const searchFor = (text: string) =>
  text.trim() === '' ? {} : ({ phrase: text, phraseMode: 'forgiving', phraseFields: '*' } as const);

export const countOf = (count: number, { noun, plural }: Listing) =>
  `${countText(count)} ${count === 1 ? noun : plural}`;
