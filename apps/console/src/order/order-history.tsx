import { useQuery } from '@tanstack/react-query';
import { useState } from 'react';
import { useIdentityNames } from '../session/identity-names.js';
import { DialogButton } from '../ui/dialog.js';
import { Section } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Time } from '../ui/values.js';
import { ChangeDialog } from './acting/change-dialog.js';
import { nameOf } from './acting/commands.js';
import { historyQuery } from './history/history-query.js';
import { undoing } from './history/order-picture.js';
import type { Step } from './history/read-history.js';
import { SentenceList } from './history/sentence-list.js';
import { sentencesOf } from './history/sentences.js';
import type { OpenOrder } from './order-queries.js';
import { useOrderRights } from './order-rights.js';

const STEPS_AT_ONCE = 20;

type Props = OpenOrder & { reference: string };

const useHistory = ({ filter, reference, order }: Props) =>
  useQuery(historyQuery(filter, reference, order.currencyCode));

/** Renders nothing if the viewer may not read this order's checkpoints. */
export function OrderHistory(open: OpenOrder) {
  const reference = useOrderRights(open.order)('getCheckpoints');
  return reference ? <Timeline {...open} reference={reference} /> : null;
}

function Timeline(props: Props) {
  const history = useHistory(props);
  const [count, setCount] = useState(STEPS_AT_ONCE);
  const steps = history.data?.steps.slice(-count).reverse() ?? [];
  const authorOf = useIdentityNames(steps.map(({ identityId }) => identityId));
  const silence = props.order.erasedAt
    ? 'A change that has been erased, or that you may not read.'
    : 'A change that you may not read.';

  return (
    <Section title="History">
      <Loaded query={history} rows={2}>
        {({ steps: all, picture }) => (
          <>
            <ol className="timeline">
              {steps.map((step, at) => (
                <li key={step.checkpointId}>
                  <div>
                    {(step.headline ?? step.changes.length === 0) && <p>{step.headline ?? silence}</p>}
                    <SentenceList
                      sentences={sentencesOf(step.changes, picture)}
                      first={step === all[0] ? 0 : undefined}
                    />
                    <p className="hint">
                      <Time at={step.timestamp} /> ·{' '}
                      {step.identityId
                        ? (authorOf(step.identityId) ?? <span title={step.identityId}>Someone else</span>)
                        : 'Ordna'}
                    </p>
                  </div>
                  {at > 0 && <RewindButton {...props} step={step} />}
                </li>
              ))}
            </ol>
            {all.length > count && (
              <button onClick={() => setCount(count + STEPS_AT_ONCE)}>Show earlier changes</button>
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}

function RewindButton({ step, ...props }: Props & { step: Step }) {
  const reference = useOrderRights(props.order)('rewind');
  if (!reference) return null;
  const probe = { type: 'rewind', body: { checkpointId: step.checkpointId } } as const;
  const dialog = (
    <ChangeDialog
      {...props}
      {...{ reference, probe }}
      title={`Rewind ${nameOf(props.order)}?`}
      action="Rewind"
      notice="The order is rewound."
    >
      {() => <RewindEffects {...props} step={step} />}
    </ChangeDialog>
  );
  return (
    <DialogButton className="quiet small" dialog={dialog}>
      Rewind to here
    </DialogButton>
  );
}

function RewindEffects({ step, ...props }: Props & { step: Step }) {
  return (
    <Loaded query={useHistory(props)}>
      {({ steps, picture }) => {
        const later = steps.slice(
          steps.findIndex(({ checkpointId }) => checkpointId === step.checkpointId) + 1,
        );
        const sentences = sentencesOf(undoing(later.flatMap(({ changes }) => changes)), picture);
        return (
          <>
            <p className="muted">
              The order gets the state that it had on <Time at={step.timestamp} />. The history keeps
              everything{sentences.length > 0 ? ', and will say:' : '.'}
            </p>
            <div>
              <SentenceList sentences={sentences} />
            </div>
          </>
        );
      }}
    </Loaded>
  );
}
