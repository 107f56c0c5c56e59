import { useQuery } from '@tanstack/react-query';
import { useIdentityNames } from '../../session/identity-names.js';
import { Loaded } from '../../ui/states.js';
import { historyQuery } from '../history/history-query.js';
import { netChanges } from '../history/order-picture.js';
import { pictureOf } from '../history/picture-of.js';
import { SentenceList } from '../history/sentence-list.js';
import { sentencesOf, type Sentence } from '../history/sentences.js';
import { useOrderRights } from '../order-rights.js';
import type { Basis } from './order-basis.js';

interface Props {
  filter: string;
  before: Basis;
  after: Basis;
}

/** What someone else changed while a form was open. */
export function Conflict(props: Props) {
  const reference = useOrderRights(props.after.order)('getCheckpoints');
  return reference ? <FromHistory {...props} reference={reference} /> : <FromValues {...props} />;
}

function FromHistory({ filter, before, after, reference }: Props & { reference: string }) {
  const history = useQuery(historyQuery(filter, reference, after.order.currencyCode));
  const [from, to] = [before, after].map(({ etag }) => Number(JSON.parse(etag)));
  const steps = history.data?.steps.slice(from, to) ?? [];
  const nameOf = useIdentityNames(steps.map(({ identityId }) => identityId));
  const authors = new Set(steps.map(({ identityId }) => (identityId && nameOf(identityId)) ?? 'Someone'));
  return (
    <Loaded query={history}>
      {({ picture }) => (
        <Explanation
          who={new Intl.ListFormat('en').format(authors) || 'Someone'}
          sentences={[
            ...steps.flatMap(({ headline }) => (headline ? [[headline]] : [])),
            ...sentencesOf(netChanges(steps.flatMap(({ changes }) => changes)), picture),
          ]}
        />
      )}
    </Loaded>
  );
}

function FromValues({ before, after }: Props) {
  const picture = pictureOf(before.order);
  picture.become(pictureOf(after.order));
  return <Explanation who="Someone" sentences={sentencesOf(picture.takeChanges(), picture)} />;
}

function Explanation({ who, sentences }: { who: string; sentences: Sentence[] }) {
  return (
    <div className="conflict">
      <strong>{who} changed this order in the meantime.</strong>
      {sentences.length > 0 ? (
        <SentenceList sentences={sentences} />
      ) : (
        <p>Nothing that is shown to you differs.</p>
      )}
      <p>Nothing of yours was saved. If it still applies, send it again.</p>
    </div>
  );
}
