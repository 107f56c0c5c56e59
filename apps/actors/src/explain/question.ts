import type { Rights } from '#access';

/** One of the permissions that a deed needs. */
export interface Need {
  /** As an ACE, for the reason. */
  ace: string;
  isMetBy(rights: Rights): boolean;
}

/** What is asked, bound to the node that it names. */
export interface Question {
  needs: Need[];
  /** It is about a kind of node. The answer is then yes if the deed is possible on any one of them. */
  isAboutSome?: boolean;
  /** The node's values for an attribute. Undefined if it has no such field, or the asker may not read it. */
  valuesOf?(key: string): string[] | undefined;
}
