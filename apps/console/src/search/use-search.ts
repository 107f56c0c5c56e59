import type { Connection, Query } from '#client';
import type { RootQuery } from '#export';
import { useEffect, useState } from 'react';
import { filterOf, searchFor } from '../listing/listing.js';
import { useLive } from '../session/live-query.js';
import { useViewer } from '../session/viewer.js';
import { useAllParameters } from '../ui/address-bar.js';
import { isSearchable, KINDS, kindsFor, sortsFor, type Found, type Kind } from './kinds.js';

export type FoundPage = Connection<Found>;

const PAGE_SIZE = 25;
const REST_MS = 200;
const STEPS = ['exact', 'partial', 'close'];

function useIsAtRest(text: string): boolean {
  const [rested, setRested] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setRested(text), REST_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return rested === text;
}

/** Lower is better. A page without hits comes last. */
const rankOf = (page: FoundPage | undefined) =>
  page?.phraseStep ? STEPS.indexOf(page.phraseStep) : STEPS.length;

/**
 * The list that the address asks for, and how many of the other kinds the text finds. Until the user picks a kind,
 * narrows the list or opens a row, the kind with the best matches is shown.
 */
export function useSearch() {
  const viewer = useViewer();
  const parameters = useAllParameters();
  const kinds = kindsFor(viewer);
  const asked = kinds.find(({ set }) => set === parameters.get('in')) ?? kinds[0]!;
  const typed = parameters.get('q') ?? '';
  const textFor = (kind: Kind) => (isSearchable(viewer, kind) ? typed : '');

  function rootOf(kind: Kind): RootQuery {
    const root = { edge: kind.set, ...searchFor(textFor(kind)) };
    if (kind !== asked) return root;
    const sort = sortsFor(viewer, kind).find(({ key }) => key === parameters.get('sort'));
    return { ...root, filter: filterOf(viewer, kind, parameters), orderBy: sort?.orderBy };
  }

  function pageOf(kind: Kind): Query[] {
    const { node, rowFields } = kind;
    const fields = viewer.readable(node, [
      `${node}Id`,
      `${node}Number`,
      'channelKey',
      'createdAt',
      ...rowFields,
    ]);
    const root = rootOf(kind);
    const cursors = kind === asked && { after: parameters.get('after'), before: parameters.get('before') };
    return [
      {
        ...root,
        ...cursors,
        count: true,
        limit: PAGE_SIZE,
        node: { fields: root.phrase ? [...fields, 'phraseMatches'] : fields },
      },
    ];
  }

  type Answer = Record<string, FoundPage | undefined>;
  const first = useLive<Answer>(pageOf(asked), { keepsPrevious: true });
  const isAtRest = useIsAtRest(typed) && first.isSuccess && !first.isPlaceholderData;
  // Another kind can be in view only while this one has no exact match.
  const by = rankOf(first.data?.[asked.set]) > 0 ? 'polling' : 'nothing';
  // Each kind has a request of its own, so that one failing index hides no other. They wait until typing pauses.
  const pages = KINDS.map((kind) => {
    const isWanted = kind !== asked && kinds.includes(kind) && textFor(kind).trim() !== '';
    const query = useLive<Answer>(pageOf(kind), {
      enabled: isWanted && isAtRest,
      by,
      keepsPrevious: true,
    });
    const own = kind === asked ? first : query;
    const data = kind === asked || isWanted ? own.data?.[kind.set] : undefined;
    return { kind, data, error: own.error, refetch: own.refetch, isStale: own.isPlaceholderData };
  }).filter(({ kind }) => kinds.includes(kind));

  const isFree = [...parameters.keys()].every((name) => name === 'q');
  const wanted = pages.find(({ kind }) => kind === asked)!;
  const shown =
    isFree && wanted.data
      ? pages.reduce((best, page) => (rankOf(page.data) < rankOf(best.data) ? page : best), wanted)
      : wanted;
  return { shown, pages, text: textFor(shown.kind), root: rootOf(shown.kind) };
}
