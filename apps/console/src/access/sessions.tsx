import type { SessionInfo } from '#client';
import { useQuery } from '@tanstack/react-query';
import { client } from '../session/client.js';
import { ConfirmButton } from '../ui/dialog.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';

const nameOf = ({ description, clientName }: SessionInfo) => description ?? clientName ?? 'Unknown device';

export function Sessions({ principalId, mayRevoke }: { principalId: string; mayRevoke: boolean }) {
  const query = useQuery({
    queryKey: ['sessions', principalId],
    queryFn: ({ signal }) => client.iam.principals.sessions(principalId, {}, { signal }),
  });

  const revocation = (session: SessionInfo) => (
    <ConfirmButton
      action="Revoke"
      label={`Revoke ${nameOf(session)}`}
      title={`Revoke “${nameOf(session)}”?`}
      notice="The session has ended."
      isDangerous
      onSubmit={() => client.iam.principals.revokeSession(principalId, session.id)}
    >
      {session.type === 'api'
        ? 'Scripts that use this token stop working at once.'
        : 'That device is signed out at once.'}
    </ConfirmButton>
  );
  const expiry = ({ type, accessTokenExpiresAt: at }: SessionInfo) =>
    type === 'api' && (at ? <Time at={at} format="day" /> : 'Never');

  return (
    <Loaded query={query} rows={2}>
      {(sessions) =>
        sessions.length === 0 ? (
          <p className="muted">No active session.</p>
        ) : (
          <Table
            label="Sessions"
            rows={sessions}
            keyOf={({ id }) => id}
            columns={[
              { title: 'Session', cell: nameOf },
              {
                title: 'Kind',
                kind: 'short',
                cell: ({ type }) => (type === 'api' ? 'API token' : 'Sign-in'),
              },
              { title: 'Started', cell: ({ createdAt }) => <Time at={createdAt} /> },
              { title: 'Expires', cell: expiry },
              {
                title: 'Actions',
                kind: 'actions',
                cell: (session) =>
                  session.isCurrent ? <Badge state="current" /> : mayRevoke && revocation(session),
              },
            ]}
          />
        )
      }
    </Loaded>
  );
}
