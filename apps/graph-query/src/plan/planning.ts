import type { Limits } from '#settings';
import type { Visibility } from '#visibility';
import type { Place } from '../request/errors.js';
import type { CursorCodec } from './cursor-codec.js';

/** What all passes over one request share. */
export interface Planning {
  visibility: Visibility;
  limits: Limits;
  cursors: CursorCodec;
  /** What `now` means in every filter of the request. */
  now: number;
  /** A place where a filter depends on `now`, once one has been planned. */
  clockReadAt?: Place;
  /** How many navigations have been planned so far. */
  navigations: number;
}
