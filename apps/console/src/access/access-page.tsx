import './access.css';
import { Redirect, useLocation } from 'wouter';
import { useViewer, type Viewer } from '../session/viewer.js';
import { Tabs } from '../ui/page.js';
import { AUDIT, AuditTrail } from './audit-trail.js';
import { Clients } from './clients.js';
import { Principals } from './principals.js';
import { Providers } from './providers.js';
import { Roles } from './roles.js';
import { Why } from './why.js';

/** A grant on a single identity is enough to list it, but roles need a grant on the whole collection. */
const reads = (name: string) => (viewer: Viewer) => viewer.mayWithin(['iam', name], 'read');

const LISTS = [
  { title: 'Principals', path: '/access/principals', view: Principals, isOpenTo: reads('principals') },
  {
    title: 'Roles',
    path: '/access/roles',
    view: Roles,
    isOpenTo: (viewer: Viewer) => viewer.may(['iam', 'roles'], 'read'),
  },
  { title: 'Clients', path: '/access/clients', view: Clients, isOpenTo: reads('clients') },
  { title: 'Providers', path: '/access/providers', view: Providers, isOpenTo: reads('providers') },
  {
    title: 'Why?',
    path: '/access/why',
    view: Why,
    isOpenTo: (viewer: Viewer) => reads('principals')(viewer) || reads('clients')(viewer),
  },
  {
    title: 'Audit trail',
    path: '/access/audit',
    view: AuditTrail,
    isOpenTo: ({ meta }: Viewer) => meta.sets[AUDIT.set] === AUDIT.node,
  },
];

export const accessListsFor = (viewer: Viewer) => LISTS.filter(({ isOpenTo }) => isOpenTo(viewer));

export function AccessPage() {
  const lists = accessListsFor(useViewer());
  const [location] = useLocation();
  const list = lists.find(({ path }) => path === location);
  if (!list) return <Redirect to={lists[0]!.path} replace />;
  return <list.view tabs={<Tabs label="Access" tabs={lists} />} />;
}
