import { amountText } from '../../ui/amount-text.js';
import { DialogButton } from '../../ui/dialog.js';
import type { OpenOrder, Part } from '../order-queries.js';
import { useOrderRights } from '../order-rights.js';
import { ChangeDialog } from './change-dialog.js';
import { applying, nameOf } from './commands.js';

export function ConfirmOrderButton(open: OpenOrder) {
  const reference = useOrderRights(open.order)('applyCommands:setOrderState');
  if (!reference || open.order.orderState !== 'pending') return null;
  const probe = applying({ type: 'setOrderState', orderState: 'confirmed' });
  const dialog = (
    <ChangeDialog
      {...open}
      {...{ reference, probe }}
      title={`Confirm ${nameOf(open.order)}?`}
      action="Confirm the order"
      notice="The order is confirmed."
    >
      {({ orderTotal, currencyCode }) => (
        <p className="muted">
          The order goes from pending to confirmed.
          {orderTotal != null && ` Its total is ${amountText(orderTotal, currencyCode)}.`}
        </p>
      )}
    </ChangeDialog>
  );
  return (
    <DialogButton className="primary" dialog={dialog}>
      Confirm
    </DialogButton>
  );
}

export function CancelOrderButton(open: OpenOrder) {
  const reference = useOrderRights(open.order)('applyCommands:setOrderState');
  if (!reference || open.order.orderState === 'cancelled') return null;
  const probe = applying({ type: 'setOrderState', orderState: 'cancelled' });
  const dialog = (
    <ChangeDialog
      {...open}
      {...{ reference, probe }}
      title={`Cancel ${nameOf(open.order)}?`}
      action="Cancel the order"
      notice="The order is cancelled."
      isDangerous
    >
      {() => <p className="muted">Its open deliveries are cancelled with it. No payment is refunded.</p>}
    </ChangeDialog>
  );
  return (
    <DialogButton className="danger" dialog={dialog}>
      Cancel order
    </DialogButton>
  );
}

export function CompleteDeliveryButton({ delivery, ...open }: OpenOrder & { delivery: Part<'deliveries'> }) {
  const reference = useOrderRights(open.order)('applyCommands:completeDelivery');
  const { deliveryId, deliveryState = 'open' } = delivery;
  if (!reference || !deliveryId || deliveryState !== 'open') return null;
  const probe = applying({ type: 'completeDelivery', deliveryId });
  const dialog = (
    <ChangeDialog
      {...open}
      {...{ reference, probe }}
      title={`Complete the delivery ${delivery.deliveryNumber ?? ''}`}
      action="Complete"
      notice="The delivery is completed."
    >
      {() => <p className="muted">Do this once it has been sent or handed over.</p>}
    </ChangeDialog>
  );
  return (
    <DialogButton className="small" dialog={dialog}>
      Complete delivery
    </DialogButton>
  );
}
