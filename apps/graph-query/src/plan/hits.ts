/** The nodes that match a navigation's phrase. The store still applies filter, access and `require`. */
export interface Hits {
  /** Rank tiers by id; lower is better. */
  ranks: ReadonlyMap<string, number>;
  /** Set when the engine did the paging, so that `ranks` holds little more than one page. */
  enginePage?: {
    /** What the engine believes to pass. If the store disagrees on any, the page cannot be trusted. */
    ids: readonly string[];
    /** Only where the navigation counts. */
    total?: number;
    /** Hits with changes that the engine has yet to see. It left them out, and the store counts them. */
    changedIds: readonly string[];
  };
}
