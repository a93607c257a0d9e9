import { fieldsOf } from '../base/json.js';
import type { MissCause } from '../model/observation.js';

// A client may ask the API to compare a request with the one before it. The reply then says which part of the
// prompt changed. We only read that answer, and never ask for it.

/** The cause of a cache miss as the API gives it. */
export type DiagnosedCause = Extract<MissCause, 'model' | 'tool' | 'system_prompt' | 'conversation'>;

/** The API's other two reasons, `previous_message_not_found` and `unavailable`, say only that it cannot tell. */
const CAUSES = new Map<unknown, DiagnosedCause>([
  ['model_changed', 'model'],
  ['tools_changed', 'tool'],
  ['system_changed', 'system_prompt'],
  ['messages_changed', 'conversation'],
]);

export const diagnosedCauseOf = ({ diagnostics }: Record<string, unknown>): DiagnosedCause | undefined =>
  CAUSES.get(fieldsOf(fieldsOf(diagnostics).cache_miss_reason).type);
