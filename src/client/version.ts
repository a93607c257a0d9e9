import { compareReleases } from '../model/models.js';

/** Whether a version of the client is the release `first` or a later one. False for a version that is not known. */
export const isAtLeast = (version: string, first: string): boolean =>
  /^\d/.test(version) && compareReleases(version, first) >= 0;
