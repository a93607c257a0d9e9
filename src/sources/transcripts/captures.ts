import type { SentRequest } from '../../analysis/sessions/sent-request.js';
import type { ReplyObserver } from '../../analysis/sessions/observer.js';
import type { Tokens } from '../../model/usage.js';
import type { ReadProblem } from './notices.js';
import { transcriptOriginOf } from './origin.js';
import { createTranscript } from './transcript.js';

export { isTranscriptRecord } from './records.js';

/** A boot found in a transcript. `line` is the number of the line at which its reply was complete. */
export interface TranscriptBoot {
  sentRequest: SentRequest;
  usage: Tokens | null;
  line: number;
}

/**
 * The boots among a transcript's records, for the commands that read files. `path` finds the files beside it that
 * name its user and its agent.
 */
export async function* bootsOfTranscript(
  records: AsyncIterable<{ value: unknown; line: number }>,
  path: string | undefined,
): AsyncGenerator<TranscriptBoot | { notice: ReadProblem; line: number }> {
  const found: (TranscriptBoot | { notice: ReadProblem; line: number })[] = [];
  let line = 0;

  function begin(sentRequest: SentRequest): ReplyObserver {
    const boot: TranscriptBoot = { sentRequest, usage: null, line };
    if (sentRequest.kind === 'boot') found.push(boot);
    return {
      started(start) {
        boot.usage = start;
      },
      called: () => undefined,
      ended: () => undefined,
    };
  }

  const transcript = createTranscript({ begin }, transcriptOriginOf(path), (notice) =>
    found.push({ notice, line }),
  );
  for await (const record of records) {
    line = record.line;
    transcript.take(Buffer.from(JSON.stringify(record.value)));
    yield* found.splice(0);
  }
  transcript.settle();
  yield* found;
}
