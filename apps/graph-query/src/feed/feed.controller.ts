import { Reply } from '#bus';
import { feedOperations, feedRoutes, PROGRESS_HEADER, type FeedProgress } from '#contracts';
import { Call, Handles } from '#service';
import { Controller } from '@nestjs/common';
import { ChangeWatch } from '../changes/change-watch.js';
import { Pace } from '../changes/pace.js';
import { ExportAudit } from '../export-audit.js';
import { CursorCodec } from '../plan/cursor-codec.js';
import { openPlace, sealPlace } from './feed-cursor.js';
import { Feed, isEmpty, type FeedAnswer } from './feed.js';

@Controller()
export class FeedController {
  constructor(
    private readonly feed: Feed,
    private readonly watch: ChangeWatch,
    private readonly pace: Pace,
    private readonly cursors: CursorCodec,
    private readonly exports: ExportAudit,
  ) {}

  /** Each read covers every write that has been answered, so `Ordna-Min-Position` needs no wait. */
  @Handles(feedRoutes.changes)
  async changes(call: Call<typeof feedRoutes.changes>): Promise<Reply> {
    const { query, cursor, waitSeconds } = call.body;
    const end = performance.now() + (waitSeconds ?? 0) * 1000;
    let { mark } = this.watch;
    let answer = await this.feed.read(call, {
      query,
      place: cursor ? openPlace(this.cursors, cursor) : undefined,
    });
    if (!cursor) await this.exports.record(call, [answer.root], 'feed');
    while (isEmpty(answer) && performance.now() < end) {
      const { place, tables, hasMore } = answer;
      if (!hasMore) await this.watch.changeSince(mark, tables, end - performance.now(), call.signal);
      if (performance.now() >= end || this.watch.isStopping) break;
      answer = await this.pace.run(() => {
        ({ mark } = this.watch);
        return this.feed.read(call, { query, place });
      }, call.signal);
    }
    return new Reply(
      bodyOf(answer, { cursor: sealPlace(this.cursors, answer.place), hasMore: answer.hasMore }),
    );
  }

  @Handles(feedOperations.startFeed)
  async start(call: Call<typeof feedOperations.startFeed>): Promise<FeedProgress> {
    return this.progressOf(await this.feed.read(call, call.body, { fromNow: true }));
  }

  @Handles(feedOperations.readFeed)
  async read(call: Call<typeof feedOperations.readFeed>): Promise<Reply> {
    const { query, cursor } = call.body;
    const place = cursor ? openPlace(this.cursors, cursor) : undefined;
    const answer = await this.pace.run(
      () => this.feed.read(call, { query, place, isLenient: true }),
      call.signal,
    );
    const headers = { [PROGRESS_HEADER]: JSON.stringify(this.progressOf(answer)) };
    return new Reply(isEmpty(answer) ? '' : bodyOf(answer), { status: 200, headers });
  }

  private progressOf({ place, hasMore, tables }: FeedAnswer): FeedProgress {
    return { cursor: sealPlace(this.cursors, place), hasMore, through: place.through, tables };
  }
}

function bodyOf({ nodes, removed }: FeedAnswer, further: object = {}): Buffer {
  const rest = JSON.stringify({ removed, ...further }).slice(1);
  return Buffer.concat([Buffer.from('{"nodes":'), nodes, Buffer.from(`,${rest}`)]);
}
