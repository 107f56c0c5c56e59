import { useSyncExternalStore } from 'react';
import { Link } from 'wouter';
import { useViewer } from '../session/viewer.js';
import { queryString, useAllParameters, type Changes } from '../ui/address-bar.js';
import { BASE_PATH } from '../ui/base-path.js';
import { FormDialog, useDialog } from '../ui/dialog.js';
import { Field } from '../ui/form.js';
import { IconButton } from '../ui/icon.js';
import { Menu } from '../ui/menu.js';

type View = [name: string, search: string];

const CHANGED = 'ordna-views';

function watchViews(listener: () => void): () => void {
  const stop = new AbortController();
  for (const event of ['storage', CHANGED]) addEventListener(event, listener, stop);
  return () => stop.abort();
}

/** They are kept in the browser, for each user apart. */
function useViews(): [View[], (views: View[]) => void] {
  const key = `ordna.views${BASE_PATH}.${useViewer().me.id}`;
  const stored = useSyncExternalStore(watchViews, () => localStorage.getItem(key));
  function save(views: View[]) {
    localStorage.setItem(key, JSON.stringify(views));
    dispatchEvent(new Event(CHANGED));
  }
  return [JSON.parse(stored ?? '[]') as View[], save];
}

export function SavedViews({ also }: { also: Changes }) {
  const [views, save] = useViews();
  const show = useDialog();
  const current = queryString({ ...also, open: null, after: null, before: null }, String(useAllParameters()));
  const without = (name: string) => views.filter(([each]) => each !== name);

  const dialog = (
    <FormDialog
      title="Save this view"
      action="Save"
      notice="The view is saved."
      onSubmit={(values) =>
        Promise.resolve(save([...without(values.text('name')), [values.text('name'), current]]))
      }
    >
      <Field
        label="Name"
        name="name"
        required
        pattern=".*\S.*"
        maxLength={80}
        hint="It keeps the search, the filters and the order, in this browser. A view of the same name is replaced."
      />
    </FormDialog>
  );

  return (
    <Menu label="Views" icon="bookmark" choice={views.find(([, search]) => search === current)?.[0]}>
      {(close) => (
        <>
          {views.length === 0 && (
            <p className="muted">Save a search that you come back to, such as today’s pending orders.</p>
          )}
          <ul>
            {views.map(([name, search]) => (
              <li key={name}>
                <Link
                  className="option"
                  href={`/${search}`}
                  aria-current={search === current}
                  onClick={close}
                >
                  {name}
                </Link>
                <IconButton
                  icon="close"
                  label={`Delete the view ${name}`}
                  onClick={() => {
                    save(without(name));
                    close();
                  }}
                />
              </li>
            ))}
          </ul>
          <div className="menu-foot">
            <button
              aria-haspopup="dialog"
              onClick={() => {
                close();
                show(dialog);
              }}
            >
              Save this view
            </button>
          </div>
        </>
      )}
    </Menu>
  );
}
