import { isOrdnaError, type ActorMessage } from '#client';
import { useQuery } from '@tanstack/react-query';
import { useEffect, useId, useRef, type ReactNode } from 'react';
import { client } from '../../session/client.js';
import { useViewer } from '../../session/viewer.js';
import { Dialog, useDialog } from '../../ui/dialog.js';
import { ExplainedError, Form, type FormValues } from '../../ui/form.js';
import { useNotify } from '../../ui/notices.js';
import { Failure, Skeleton } from '../../ui/states.js';
import type { OpenOrder } from '../order-queries.js';
import { Conflict } from './conflict.js';
import { loadBasis, loadOrder, type Basis, type Target, type WholeOrder } from './order-basis.js';

export type Send = (message: ActorMessage<'order'>, options?: { preview: true }) => Promise<unknown>;

interface Props extends OpenOrder, Target {
  title: string;
  action: string;
  notice: string;
  isDangerous?: boolean;
  /** `order` is the one that the form was filled from. Without `onSubmit`, the probe is the change. */
  onSubmit?: (send: Send, values: FormValues, order: WholeOrder) => Promise<unknown>;
  children: (order: WholeOrder) => ReactNode;
}

/** Changes an order only if it is still as it was when the dialog opened. */
export function ChangeDialog(props: Props) {
  const viewer = useViewer();
  const show = useDialog();
  const { data, error } = useQuery({
    queryKey: ['basis', useId()],
    queryFn: () => loadBasis(viewer, props),
    staleTime: 'static',
    gcTime: 0,
  });
  return (
    <Dialog title={props.title}>
      {data ? (
        <ChangeForm {...props} opened={data} />
      ) : (
        <div className="form">
          {error ? <Failure error={error} /> : <Skeleton />}
          <footer>
            <button onClick={() => show()}>Close</button>
          </footer>
        </div>
      )}
    </Dialog>
  );
}

function ChangeForm({ opened, children, onSubmit, ...props }: Props & { opened: Basis }) {
  const { order: seen, filter, reference, probe, action, notice, isDangerous } = props;
  const viewer = useViewer();
  const show = useDialog();
  const notify = useNotify();
  const basis = useRef(opened);
  const frame = useRef<HTMLDivElement>(null);
  // The dialog opened before the form was there, so the browser could not put the focus in it.
  useEffect(() => frame.current!.querySelector<HTMLElement>('input, textarea, button')?.focus(), []);

  async function submit(values: FormValues) {
    const before = basis.current;
    const send: Send = (message, options) =>
      client.actors.send('order', reference, [message], { ...options, ifMatch: before.etag });
    try {
      await (onSubmit ? onSubmit(send, values, opened.order) : send(probe));
    } catch (error) {
      if (!isOrdnaError(error, 'CONFLICT')) throw error;
      const etag = error.details?.etag as string;
      basis.current = { etag, order: await loadOrder(viewer, filter) };
      throw new ExplainedError(<Conflict filter={filter} before={before} after={basis.current} />);
    }
  }

  return (
    <div ref={frame}>
      <Form
        action={action}
        isDangerous={isDangerous}
        cancelText="Go back"
        onSubmit={submit}
        onCancel={() => show()}
        onDone={() => {
          show();
          notify(notice);
        }}
      >
        {seen.lastModified !== opened.order.lastModified && (
          <p className="note">This order changed a moment ago. Look at it again before you go on.</p>
        )}
        {children(opened.order)}
      </Form>
    </div>
  );
}
