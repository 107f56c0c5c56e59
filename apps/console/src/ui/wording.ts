import { formatCount } from '#wording';

export { counted } from '#wording';

export const countText = (count: number) => formatCount(Math.round(count));

/** `cancelledByOrder` becomes "Cancelled by order". */
export function inWords(name: string): string {
  const words = name.replace(/(?<=[a-z])(?=[A-Z\d])|_/g, ' ').toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function durationText(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
