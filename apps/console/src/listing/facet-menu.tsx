import type { Connection, Query } from '#client';
import { useIdentityNames } from '../session/identity-names.js';
import { useLive } from '../session/live-query.js';
import { Menu } from '../ui/menu.js';
import { Loaded } from '../ui/states.js';
import { countText, inWords } from '../ui/wording.js';
import type { Chosen, Facet } from './listing.js';

interface Props {
  facet: Facet;
  /** What is listed, without this facet's own filter, so that it still offers its other values. */
  root: Query;
  chosen: Chosen;
  onChoose: (values: Chosen) => void;
}

const MAX_VALUES = 100;

function useTexts({ holds }: Facet, values: Chosen): (value: string | null) => string {
  const nameOf = useIdentityNames(holds === 'identities' ? values : []);
  return (value) => (value === null ? 'None' : holds === 'words' ? inWords(value) : (nameOf(value) ?? value));
}

/** The values are counted only while the menu is open, so that they never slow down typing. */
export function FacetMenu(props: Props) {
  const { facet, chosen } = props;
  const textOf = useTexts(facet, chosen);
  return (
    <Menu label={facet.title} choice={chosen.map(textOf).join(', ')}>
      {() => <Values {...props} />}
    </Menu>
  );
}

function Values({ facet, root, chosen, onChoose }: Props) {
  const aggregates = { values: { by: [facet.field], orderBy: 'count desc', limit: MAX_VALUES } };
  const query = useLive<{ page: Connection<unknown> }>([{ ...root, alias: 'page', limit: 0, aggregates }]);
  const data = query.data?.page.aggregates?.values;
  const counts = new Map(data?.groups.map(({ key, count }) => [key[facet.field] as string | null, count]));
  // The address cannot hold an empty value.
  const values = [...new Set([...counts.keys(), ...chosen])].filter((value) => value !== '');
  const textOf = useTexts(facet, values);

  return (
    <Loaded query={{ ...query, data }}>
      {({ hasMore }) => (
        <>
          {values.map((value) => (
            <label key={JSON.stringify(value)} className="option">
              <input
                type="checkbox"
                checked={chosen.includes(value)}
                onChange={({ target }) =>
                  onChoose(target.checked ? [...chosen, value] : chosen.filter((each) => each !== value))
                }
              />
              <bdi>{textOf(value)}</bdi>{' '}
              <span className="count">
                {(counts.has(value) || !hasMore) && countText(counts.get(value) ?? 0)}
              </span>
            </label>
          ))}
          {values.length === 0 && <p className="muted">Nothing that is listed has one.</p>}
          {hasMore && <p className="hint">These are the {MAX_VALUES} most common.</p>}
        </>
      )}
    </Loaded>
  );
}
