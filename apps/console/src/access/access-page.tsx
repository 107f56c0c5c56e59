import './access.css';
import { Redirect, useLocation } from 'wouter';
import { useViewer, type Viewer } from '../session/viewer.js';
import { Tabs } from '../ui/page.js';
import { Clients } from './clients.js';
import { Principals } from './principals.js';
import { Roles } from './roles.js';

const LISTS = [
  { name: 'principals', title: 'Principals', path: '/access/principals', view: Principals },
  { name: 'roles', title: 'Roles', path: '/access/roles', view: Roles },
  { name: 'clients', title: 'Clients', path: '/access/clients', view: Clients },
];

/** A grant on a single identity is enough to list it, but roles need a grant on the whole collection. */
export function accessListsFor(viewer: Viewer) {
  return LISTS.filter(({ name }) =>
    name === 'roles' ? viewer.may(['iam', name], 'read') : viewer.mayWithin(['iam', name], 'read'),
  );
}

export function AccessPage() {
  const lists = accessListsFor(useViewer());
  const [location] = useLocation();
  const list = lists.find(({ path }) => path === location);
  if (!list) return <Redirect to={lists[0]!.path} replace />;
  return <list.view tabs={<Tabs label="Access" tabs={lists} />} />;
}
