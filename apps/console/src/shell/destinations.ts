import type { ComponentType } from 'react';
import { AccessPage, accessListsFor } from '../access/access-page.js';
import { AccountPage } from '../account/account-page.js';
import { OperationsPage, seesOperations } from '../operations/operations-page.js';
import { QueryPage } from '../query/query-page.js';
import { SearchPage } from '../search/search-page.js';
import type { Viewer } from '../session/viewer.js';
import type { IconName } from '../ui/icon.js';

export interface Destination {
  title: string;
  icon: IconName;
  path: string;
  /** Matches every path of this page. The gateway must serve the console at each (`PAGES` in `console-pages.ts`). */
  pattern: RegExp;
  /** The key that opens this page when it is pressed after `g`. */
  shortcut: string;
  page: ComponentType;
  isOpenTo: (viewer: Viewer) => boolean;
}

export const ACCOUNT: Destination = {
  title: 'Account',
  icon: 'person',
  path: '/account',
  pattern: /^\/account\/?$/,
  shortcut: 'm',
  page: AccountPage,
  isOpenTo: () => true,
};

export const DESTINATIONS: Destination[] = [
  {
    title: 'Search',
    icon: 'search',
    path: '/',
    pattern: /^\/$/,
    shortcut: 's',
    page: SearchPage,
    isOpenTo: ({ meta }) => 'orders' in meta.sets,
  },
  {
    title: 'Query',
    icon: 'code',
    path: '/query',
    pattern: /^\/(query|graphql)\/?$/,
    shortcut: 'q',
    page: QueryPage,
    isOpenTo: ({ meta }) => Object.keys(meta.sets).length > 0,
  },
  {
    title: 'Operations',
    icon: 'pulse',
    path: '/operations',
    pattern: /^\/operations\/?$/,
    shortcut: 'o',
    page: OperationsPage,
    isOpenTo: seesOperations,
  },
  {
    title: 'Access',
    icon: 'key',
    path: '/access',
    pattern: /^\/access(\/|$)/,
    shortcut: 'a',
    page: AccessPage,
    isOpenTo: (viewer) => accessListsFor(viewer).length > 0,
  },
  ACCOUNT,
];
