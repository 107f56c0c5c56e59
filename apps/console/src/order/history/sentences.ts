import { labelOf } from './draw-values.js';
import { keyOf, ORDER, type Change, type OrderPicture, type Part } from './order-picture.js';

/** Ordna's own words, and between them the values that people wrote. */
export type Sentence = (string | { value: string; isOld?: boolean })[];

const withArticle = (noun: string) => `${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}`;

function withFullStop(sentence: Sentence): Sentence {
  const last = sentence.at(-1);
  return typeof last === 'object' && /[.!?]$/.test(last.value) ? sentence : [...sentence, '.'];
}

export function sentencesOf(changes: Change[], picture: OrderPicture): Sentence[] {
  const called = (part: Part): Sentence => {
    const name = picture.nameOf(part);
    return name ? [`the ${part.noun} `, { value: name }] : [withArticle(part.noun)];
  };

  function ofValue({ part, field, before, after }: Change): Sentence {
    const what = [`the ${labelOf(field)}`, ...(part === ORDER ? [] : [' of ', ...called(part)])];
    if (after === undefined) return ['Removed ', ...what, ', which was ', { value: before!, isOld: true }];
    if (before === undefined) return ['Set ', ...what, ' to ', { value: after }];
    return ['Changed ', ...what, ' from ', { value: before, isOld: true }, ' to ', { value: after }];
  }

  return [...Map.groupBy(changes, ({ part }) => keyOf(part)).values()]
    .flatMap((own) => {
      const itself = own.find(({ field }) => field === '');
      if (!itself) return own.map(ofValue);
      if (itself.after === undefined) return [['Removed ', ...called(itself.part)]];
      const details = own
        .filter((change) => change !== itself && change.after !== undefined)
        .flatMap(({ field, after }, at): Sentence => [
          `${at === 0 ? ' with' : ','} ${labelOf(field)} `,
          { value: after! },
        ]);
      return [['Added ', ...called(itself.part), ...details]];
    })
    .map(withFullStop);
}
