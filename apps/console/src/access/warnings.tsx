import type { AccessWarning } from '#client';
import { Dialog, useDialog } from '../ui/dialog.js';

/** Gives the function that shows the warnings of a write, if it has any, until they are dismissed. */
export function useWarnings(): (answer: { warnings?: AccessWarning[] }) => void {
  const show = useDialog();
  return ({ warnings }) => {
    if (!warnings) return;
    show(
      <Dialog title="Saved, with warnings">
        <div className="form">
          {warnings.map(({ message }, at) => (
            <p key={at} className="note">
              {message}
            </p>
          ))}
          <footer>
            <button className="primary" onClick={() => show()}>
              Done
            </button>
          </footer>
        </div>
      </Dialog>,
    );
  };
}
