import { quote } from '#wording';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import type { Findings } from '../findings.js';

/** Sample lines that are not UTF-8, one character per byte, and the number of the first such line. */
export interface ForeignText {
  line: number;
  samples: string[];
}

export const WESTERN = 'windows-1252';

const USUAL_CODE_PAGES = ['windows-1250', 'windows-1251', 'macintosh', 'cp850', 'shift_jis', 'gbk', 'euc-kr'];
const MIN_BYTES_FOR_STATISTICS = 60;
const MIN_CONFIDENCE = 40;

/** Patterns that are rare in Western text, but common when another code page is decoded as windows-1252. */
const NOT_WESTERN = [
  /[\ufffdƒ†‡ˆ‰˜¤¦¨¬¯¸ŠšŽžŸ]/,
  /\p{L}[¡¢£¥§©±¹³¶¼½¾¿÷‚„‹›]\p{L}/u,
  /\p{Ll}[À-ÖØ-ÞŒ]|\p{L}[À-ÖØ-ÞŒ]\p{Ll}/u,
  /[^\0-\x7f\xa0]{4}/,
  /(?<![\p{L}\d])[À-ÿ]{3}(?!\p{L})/u,
  /[À-ÿ][¡-©«-¯±µ-¹¼-¿]|[¡-ª¬-¾][À-ÿ]/,
];

const decode = (bytes: string, encoding: string) => iconv.decode(Buffer.from(bytes, 'latin1'), encoding);

/** Picks the code page if the text leaves little doubt. Otherwise throws an error that lists the candidates. */
export function chooseCodePage({ line, samples }: ForeignText, findings: Findings): string {
  const cells = samples.flatMap((sample) =>
    sample.split(/[,;\t"]/).filter((cell) => /[\x80-\xff]/.test(cell)),
  );
  const distinct = [...new Set(cells)];
  const [example = ''] = distinct;
  const fits = (encoding: string) =>
    iconv.encodingExists(encoding) && distinct.every((cell) => !decode(cell, encoding).includes('\ufffd'));

  const odd = distinct.filter((cell) => NOT_WESTERN.some((pattern) => pattern.test(decode(cell, WESTERN))));
  const guesses = analyse(Buffer.from(distinct.join(' '), 'latin1')).filter(({ name }) => fits(name));
  const [best, second] = guesses;
  const isClear =
    best !== undefined &&
    distinct.join('').replace(/[\0-\x7f]/g, '').length >= MIN_BYTES_FOR_STATISTICS &&
    best.confidence >= Math.max(MIN_CONFIDENCE, 1.5 * (second?.confidence ?? 0)) &&
    !/8859-1$|1252/.test(best.name);

  const isWestern = fits(WESTERN) && odd.length <= distinct.length / 20;
  const encoding = isClear ? best.name.toLowerCase() : isWestern ? WESTERN : undefined;
  if (encoding === undefined) {
    const readings = [WESTERN, ...USUAL_CODE_PAGES]
      .filter(fits)
      .map((name) => `\n  --encoding ${name.padEnd(12)}  ${quote(decode(odd[0] ?? example, name))}`);
    throw new Error(
      `Line ${line} is not UTF-8, and the file does not say which encoding it has. ` +
        `Name it with --encoding.${readings.join('')}`,
    );
  }
  findings.warn(
    'ENCODING_GUESSED',
    `Line ${line} is not UTF-8. Read as ${encoding}, it holds ${quote(decode(example, encoding))}; ` +
      'if that is wrong, name the encoding with --encoding.',
  );
  return encoding;
}
