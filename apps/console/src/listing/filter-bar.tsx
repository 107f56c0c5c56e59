import type { ReactNode } from 'react';
import { useViewer } from '../session/viewer.js';
import { changeList, useAllParameters, type Changes } from '../ui/address-bar.js';
import { Icon } from '../ui/icon.js';
import { FacetMenu } from './facet-menu.js';
import './filter-bar.css';
import {
  buyerConditions,
  choosing,
  chosenIn,
  clearing,
  facetsFor,
  filterOf,
  searchFor,
  type Listing,
} from './listing.js';
import { PeriodMenu } from './period-menu.js';
import { periodOf } from './period.js';

interface Props {
  listing: Listing;
  text?: string;
  /** Further parameters that a change of a filter sets. */
  also?: Changes;
  children?: ReactNode;
}

export function FilterBar({ listing, text = '', also, children }: Props) {
  const viewer = useViewer();
  const parameters = useAllParameters();
  const facets = facetsFor(viewer, listing);
  const change = (changes: Changes) => changeList({ ...also, ...changes });

  const buyer = Object.keys(listing.buyer ?? {});
  return (
    <div className="filters">
      {viewer.reads(listing.node, 'createdAt') && (
        <PeriodMenu period={periodOf(parameters)} onChange={change} />
      )}
      {facets.map((facet) => (
        <FacetMenu
          key={facet.name}
          facet={facet}
          root={{
            edge: listing.set,
            filter: filterOf(viewer, listing, parameters, facet),
            ...searchFor(text),
          }}
          chosen={chosenIn(parameters, facet)}
          onChoose={(values) => change(choosing(parameters, facet, values))}
        />
      ))}
      {buyerConditions(viewer, listing, parameters).length > 0 && (
        <button
          className="buyer"
          title="Show all buyers"
          onClick={() => change(Object.fromEntries(buyer.map((name) => [name, null])))}
        >
          <span>Buyer: {buyer.flatMap((name) => parameters.getAll(name)).join(', ')}</span>
          <Icon name="close" />
        </button>
      )}
      {filterOf(viewer, listing, parameters) && (
        <button className="quiet" onClick={() => change(clearing(listing))}>
          Clear
        </button>
      )}
      <div className="actions tools">{children}</div>
    </div>
  );
}
