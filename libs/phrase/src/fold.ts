/** Letters that Unicode does not split into a base and an accent. */
const PLAIN_SPELLINGS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  þ: 'th',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  ħ: 'h',
  ŧ: 't',
  ς: 'σ',
};
/** Arabic and Persian write one letter in several ways. The tatweel only stretches a word. */
const ARABIC_SPELLINGS: Record<string, string> = {
  '\u0629': '\u0647',
  '\u06d5': '\u0647',
  '\u0649': '\u064a',
  '\u06cc': '\u064a',
  '\u06a9': '\u0643',
  '\u0671': '\u0627',
  '\u0640': '',
};
const ARABIC_OR_DIGIT = new RegExp(`[${Object.keys(ARABIC_SPELLINGS).join('')}[\\p{Nd}--[0-9]]]`, 'gv');
const SPELLED = new RegExp(`[${Object.keys(PLAIN_SPELLINGS).join('')}]`, 'g');

// Accents, and the optional vowel points of Hebrew and Arabic. Other marks, such as Indic vowels, spell the word.
const ACCENTS = /[[\p{M}&&[\p{sc=Inherited}\p{sc=Hebrew}\p{sc=Arabic}]]--[\u3099\u309a]]/gv;
// A soft hyphen or a joiner does not end a word, but a zero-width space does.
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}--\u200b]/gv;
// A character with all that may compose with it: marks, Hangul vowels and finals, half-width voicing signs.
// Normalizing takes quadratic time in their number, so it is bounded as in Unicode's stream-safe format.
const CLUSTER = /.(?:\p{M}|[\u1160-\u11ff\uff9e\uff9f]){0,30}/gsu;
const ASCII = /^[\0-\x7f]*$/;

export const isAscii = (text: string) => ASCII.test(text);

/** Removes differences of compatibility form, case and accents. */
export function fold(text: string): string {
  return isAscii(text) ? text.toLowerCase() : text.replace(CLUSTER, foldCluster);
}

/** Whether the indexes of the first release folded this text in another way. */
export const hasNewFolding = (text: string) => text.normalize('NFKD').search(ARABIC_OR_DIGIT) >= 0;

/** For each UTF-16 unit of a folded text, the range of the original text that it came from. */
export interface Origins {
  starts: number[];
  ends: number[];
}

/** Folds until the result has `maxLength` units, since one character can fold into eighteen. */
export function foldUpTo(text: string, maxLength: number, origins?: Origins): string {
  if (!origins && isAscii(text)) return text.slice(0, maxLength).toLowerCase();
  let length = 0;
  return text.replace(CLUSTER, (cluster, index: number) => {
    if (length >= maxLength) return '';
    const folded = foldCluster(cluster);
    length += folded.length;
    while (origins && origins.starts.length < length) {
      origins.starts.push(index);
      origins.ends.push(index + cluster.length);
    }
    return folded;
  });
}

/** Caches only single UTF-16 units, which bounds its size. */
const foldedUnits = new Map<string, string>();

function foldCluster(cluster: string): string {
  let folded = foldedUnits.get(cluster);
  if (folded === undefined) {
    folded = plainSpellingOf(cluster);
    if (cluster.length === 1) foldedUnits.set(cluster, folded);
  }
  return folded;
}

function plainSpellingOf(cluster: string): string {
  // Accents go first, or upper-casing would turn a Greek iota subscript into a letter.
  const bare = cluster.normalize('NFKD').replace(ACCENTS, '').replace(INVISIBLE, '');
  return bare
    .toUpperCase()
    .toLowerCase()
    .replace(SPELLED, (letter) => PLAIN_SPELLINGS[letter]!)
    .replace(ARABIC_OR_DIGIT, (character) => ARABIC_SPELLINGS[character] ?? asciiDigitOf(character))
    .normalize('NFC');
}

/** Unicode lists the digits of each script in order, from zero to nine. */
function asciiDigitOf(digit: string): string {
  let before = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(digit.codePointAt(0)! - before - 1))) before++;
  return String(before % 10);
}
