// Remembers the project of each session, for the requests that name no folder or name another one.

import { createRecent } from '../../base/recent.js';
import type { RequestObservation } from '../../model/observation.js';
import { UNKNOWN } from '../../model/profile.js';
import type { Project } from './project.js';

/** The client asks for a title as the first prompt is entered, and boots once that prompt's hooks have run. */
const TITLE_WAIT_MS = 5000;

export interface SessionProjects {
  get(sessionId: string | null): Project | undefined;
  set(sessionId: string | null, project: Project): void;
  /**
   * Reports the call for a session's title. One that has no project yet waits a little for the boot: the history can
   * move it later, but a counter cannot.
   */
  reportTitle: (observation: RequestObservation) => void;
  /** Reports the calls that still wait. */
  flush(): void;
}

export function createSessionProjects(
  max: number,
  emit: (observation: RequestObservation) => void,
): SessionProjects {
  const projects = createRecent<Project>(max);
  const waiting = new Map<RequestObservation, NodeJS.Timeout>();
  const get = (sessionId: string | null) => (sessionId === null ? undefined : projects.get(sessionId));

  function release(observation: RequestObservation): void {
    clearTimeout(waiting.get(observation));
    waiting.delete(observation);
    const project = get(observation.sessionId);
    if (!project) {
      emit(observation);
      return;
    }
    const profile = { ...observation.profile, project: project.name };
    emit({ ...observation, profile, repository: project.repository });
  }

  return {
    get,
    set(sessionId, { name, repository }) {
      if (sessionId === null || name === UNKNOWN) return;
      projects.set(sessionId, { name, repository });
      for (const observation of waiting.keys()) if (observation.sessionId === sessionId) release(observation);
    },
    reportTitle(observation) {
      const mayWait = observation.sessionId !== null && waiting.size < max;
      if (observation.profile.project !== UNKNOWN || !mayWait) emit(observation);
      else waiting.set(observation, setTimeout(release, TITLE_WAIT_MS, observation).unref());
    },
    flush() {
      for (const observation of waiting.keys()) release(observation);
    },
  };
}
