import type { ComponentType } from 'react';
import { AccessPage, accessListsFor } from '../access/access-page.js';
import { AccountPage } from '../account/account-page.js';
import { ImportPage } from '../import/import-page.js';
import { OperationsPage, seesOperations } from '../operations/operations-page.js';
import { OverviewPage } from '../overview/overview-page.js';
import { QueryPage } from '../query/query-page.js';
import { kindsFor } from '../search/kinds.js';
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
    isOpenTo: (viewer) => kindsFor(viewer).length > 0,
  },
  {
    title: 'Overview',
    icon: 'chart',
    path: '/overview',
    pattern: /^\/overview\/?$/,
    shortcut: 'v',
    page: OverviewPage,
    isOpenTo: (viewer) => viewer.reads('order', 'createdAt'),
  },
  {
    title: 'Import',
    icon: 'upload',
    path: '/import',
    pattern: /^\/import\/?$/,
    shortcut: 'i',
    page: ImportPage,
    isOpenTo: (viewer) => viewer.mayOnSome(['actors', 'order'], 'create'),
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
