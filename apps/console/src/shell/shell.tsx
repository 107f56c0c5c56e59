import { TroubleBanner } from '../operations/trouble.js';
import './shell.css';
import { Link, Redirect, useLocation } from 'wouter';
import { signOut } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { CrashBoundary } from '../ui/crash-boundary.js';
import { DialogHost } from '../ui/dialog.js';
import { Icon, IconButton } from '../ui/icon.js';
import logo from '../ui/logo.svg';
import { NoticeHost } from '../ui/notices.js';
import { Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { ACCOUNT, DESTINATIONS, type Destination } from './destinations.js';
import { Shortcuts } from './shortcuts.js';
import { switchTheme } from './theme.js';

export function Shell() {
  const viewer = useViewer();
  const [location] = useLocation();
  const open = DESTINATIONS.filter(({ isOpenTo }) => isOpenTo(viewer));
  const current = open.find(({ pattern }) => pattern.test(location));
  const home = (open[0] ?? ACCOUNT).path;

  const linkTo = (destination: Destination) => (
    <Link
      key={destination.path}
      href={destination.path}
      className={destination === ACCOUNT ? 'account' : undefined}
      aria-current={destination === current && 'page'}
    >
      <Icon name={destination.icon} />
      <span>{(destination === ACCOUNT && viewer.me.name) || destination.title}</span>
    </Link>
  );

  return (
    <NoticeHost>
      <DialogHost>
        <header className="top-bar">
          <a className="skip" href="#main">
            Skip to the content
          </a>
          <span className="brand">
            <img src={logo} alt="" width={24} height={24} /> Ordna
          </span>
          <nav aria-label="Main">{open.map(linkTo)}</nav>
          <div className="top-tools">
            <Shortcuts destinations={open} />
            <IconButton icon="moon" label="Switch between light and dark" onClick={switchTheme} />
            <IconButton icon="leave" label="Sign out" onClick={signOut} />
          </div>
        </header>
        {/* That page starts with the trouble itself. */}
        {current?.path !== '/operations' && <TroubleBanner />}
        <CrashBoundary key={current?.path}>
          {current ? (
            <current.page />
          ) : location === '/' ? (
            <Redirect to={home} replace />
          ) : (
            <NoAccess home={home} />
          )}
        </CrashBoundary>
      </DialogHost>
    </NoticeHost>
  );
}

function NoAccess({ home }: { home: string }) {
  return (
    <Page title="No access">
      <div className="card">
        <Empty icon="key" title="Your permissions do not cover this page">
          <p>Someone who manages access can give you a role that does.</p>
          <Link href={home}>Go to your start page</Link>
        </Empty>
      </div>
    </Page>
  );
}
