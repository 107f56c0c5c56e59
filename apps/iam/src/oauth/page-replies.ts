import { Reply } from '#bus';
import { PAGE_HEADERS, problemPage } from './pages.js';

export const pageReply = (page: string, status = 200) => new Reply(page, { status, headers: PAGE_HEADERS });

export const problemReply = (status: number, problem: string) => pageReply(problemPage(problem), status);

export const expiredPage = () =>
  problemReply(400, 'This sign-in has expired, or was started in another browser.');

export const redirectTo = (location: string) => new Reply('', { status: 303, headers: { location } });
