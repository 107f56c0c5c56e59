/** Estimates the values in JSON by counting commas and opening brackets outside strings, as request limits do. */
export function countJsonValues(text: string): number {
  let values = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === ',' || character === '[' || character === '{') values++;
    else if (character === '"')
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++;
  }
  return values;
}
