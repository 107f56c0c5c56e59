import { sortsFor, useTypedText } from '../order/order-search.js';
import { useViewer } from '../session/viewer.js';
import { changeList, useParameters } from '../ui/address-bar.js';
import { inWords } from '../ui/wording.js';
import { useChannels } from './channels.js';

export function SearchFilters() {
  const viewer = useViewer();
  const { channel } = useParameters();
  const states = viewer.meta.nodes.order?.fields.orderState?.values ?? [];
  const isRanked = useTypedText().trim() !== '';
  const sorts = sortsFor(viewer).filter(({ key }) => isRanked || key !== 'newest');
  const channels = new Set(useChannels());
  if (channel && viewer.reads('order', 'channelKey')) channels.add(channel);

  return (
    <div className="filters">
      <Picker name="state" unset="Any state" options={states.map((key) => ({ key, title: inWords(key) }))} />
      <Picker
        name="channel"
        unset="Any channel"
        options={[...channels].map((key) => ({ key, title: key }))}
      />
      <Picker name="sort" unset={isRanked ? 'Best match' : 'Newest first'} options={sorts} />
    </div>
  );
}

interface PickerProps {
  /** The parameter that it sets. */
  name: string;
  unset: string;
  options: { key: string; title: string }[];
}

function Picker({ name, unset, options }: PickerProps) {
  const value = useParameters()[name] ?? '';
  if (options.length === 0) return null;
  return (
    <select
      aria-label={inWords(name)}
      className={value && 'is-set'}
      value={value}
      onChange={({ target }) => changeList({ [name]: target.value })}
    >
      <option value="">{unset}</option>
      {options.map(({ key, title }) => (
        <option key={key} value={key}>
          {title}
        </option>
      ))}
    </select>
  );
}
