import { isOrdnaError } from '#client';
import { useQuery } from '@tanstack/react-query';
import { useState, useSyncExternalStore, type ReactNode } from 'react';
import { Failure } from '../ui/states.js';
import { EnrolmentSteps, RecoveryCodes } from './enrolment.js';
import { ForgottenPassword, RESET_PATH } from './forgotten-password.js';
import { VIEWER_KEY } from './query-client.js';
import { client, sessionStatus, signOut, watchSession } from './client.js';
import { EntryScreen } from './entry-screen.js';
import { FirstPassword } from './first-password.js';
import { SignIn } from './sign-in.js';
import { Viewer, ViewerContext } from './viewer.js';

/** How often a tab checks whether its session has ended or its rights have changed. */
const RECHECK_MS = 30_000;

/** Shows its children only to someone who is signed in. The URL is kept, so a deep link survives signing in. */
export function SessionGate({ children }: { children: ReactNode }) {
  const status = useSyncExternalStore(watchSession, sessionStatus);
  const [temporaryPassword, setTemporaryPassword] = useState<string>();

  if (location.pathname.replace(/\/$/, '') === RESET_PATH) return <ForgottenPassword />;
  if (status !== 'signedIn') {
    return <SignIn hasEnded={status === 'ended'} onSignedIn={setTemporaryPassword} />;
  }
  const passwordForm = (
    <FirstPassword temporaryPassword={temporaryPassword} onChanged={() => setTemporaryPassword(undefined)} />
  );
  return <WithViewer passwordForm={passwordForm}>{children}</WithViewer>;
}

function WithViewer({ passwordForm, children }: { passwordForm: ReactNode; children: ReactNode }) {
  const query = useQuery({ queryKey: VIEWER_KEY, refetchInterval: RECHECK_MS, queryFn: loadViewer });
  const { data: viewer, error, refetch } = query;

  const [recoveryCodes, setRecoveryCodes] = useState<string[]>();
  if (recoveryCodes) {
    return (
      <EntryScreen title="Save your recovery codes">
        <RecoveryCodes codes={recoveryCodes} />
        <button className="primary" onClick={() => setRecoveryCodes(undefined)}>
          Continue
        </button>
      </EntryScreen>
    );
  }
  if (viewer === 'PASSWORD_CHANGE_REQUIRED') return passwordForm;
  if (viewer === 'SECOND_FACTOR_SETUP_REQUIRED') {
    return (
      <EntryScreen title="Set up a second factor">
        <p className="muted">Your role requires one. You need an authenticator app on your phone.</p>
        <EnrolmentSteps onEnrolled={setRecoveryCodes} />
        <button className="quiet" onClick={signOut}>
          Sign out
        </button>
      </EntryScreen>
    );
  }
  if (viewer) return <ViewerContext value={viewer}>{children}</ViewerContext>;
  if (!error) return <div className="splash" role="status" aria-label="Loading" />;
  return (
    <EntryScreen title="The console could not start">
      <Failure error={error} onRetry={refetch} />
      <button className="quiet" onClick={signOut}>
        Sign out
      </button>
    </EntryScreen>
  );
}

const UNFINISHED = ['PASSWORD_CHANGE_REQUIRED', 'SECOND_FACTOR_SETUP_REQUIRED'] as const;

/** For a session that must do something first, it gives the code of that. */
async function loadViewer({
  signal,
}: {
  signal: AbortSignal;
}): Promise<Viewer | (typeof UNFINISHED)[number]> {
  try {
    return new Viewer(await client.auth.me({ signal }), await client.graph.meta({ signal }));
  } catch (error) {
    const step = UNFINISHED.find((code) => isOrdnaError(error, code));
    if (step) return step;
    throw error;
  }
}
