import { plural } from '../../base/numbers.js';
import { transcriptFolders } from '../../client/folders.js';
import type { Diagnosis } from '../../model/diagnosis.js';
import { listTranscripts } from '../../sources/transcripts/folders.js';
import { addProblem, describeProblem, type ReadProblemCount } from '../../sources/transcripts/notices.js';
import { diagnosesOf } from './diagnosis.js';

/** Says in which folders a scan would find transcripts, and what it would leave out. It opens none of them. */
export function checkTranscripts(): Diagnosis[] {
  const { ok, note, warn } = diagnosesOf('transcripts');
  const diagnoses: Diagnosis[] = [];
  const problems: ReadProblemCount[] = [];
  for (const folder of transcriptFolders()) {
    const { files, faults } = listTranscripts([folder]);
    if (files.length > 0) diagnoses.push(ok(`${plural(files.length, 'transcript')} in ${folder}`));
    for (const fault of faults) addProblem(problems, fault);
  }
  for (const problem of problems) {
    const message = describeProblem(problem);
    diagnoses.push(
      problem.reason === 'unreadable_file' ? warn(message, 'let your account read it') : note(message),
    );
  }
  return diagnoses;
}
