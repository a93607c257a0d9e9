import { describeProblem } from '../transcripts/notices.js';
import { bootsOfTranscript } from '../transcripts/captures.js';
import { isoTimeOf, type CaptureOrFault } from './capture.js';
import type { JsonDocument } from './documents.js';

/** The boots of one of the client's transcripts. `path` is undefined for standard input. */
export async function* readTranscript(
  documents: AsyncIterable<JsonDocument>,
  name: string,
  path: string | undefined,
): AsyncGenerator<CaptureOrFault> {
  const faults: string[] = [];
  async function* records() {
    // A broken line is a fault only once another follows it: the client may still be writing the last one.
    let broken: string | undefined;
    for await (const document of documents) {
      if (broken !== undefined) faults.push(broken);
      broken = 'cause' in document ? `${name}:${document.line}: ${document.cause}` : undefined;
      if ('value' in document) yield document;
    }
  }

  let hasBoot = false;
  let warning: string | undefined;
  for await (const found of bootsOfTranscript(records(), path)) {
    const where = `${name}:${found.line}`;
    if ('sentRequest' in found) {
      const { sentRequest, usage } = found;
      hasBoot = true;
      yield { capture: { ...sentRequest, usage, time: isoTimeOf(sentRequest.timeMs) }, where, warning };
      warning = undefined;
    } else {
      const notice = describeProblem({ reason: found.notice, count: 1, path: where });
      if (found.notice === 'unknown_layout') warning = notice;
      else faults.push(notice);
    }
  }
  if (!hasBoot)
    yield { fault: `${name}: a Claude Code transcript with no boot; the model must have answered once` };
  for (const fault of faults) yield { fault };
}
