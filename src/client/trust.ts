import { fieldsOf } from '../base/json.js';
import { ancestorsOf } from './files.js';
import { findCheckout, verifiedMainRootOf } from './git.js';

/** Whether the client's state file says that the user has accepted the trust dialog for this folder. */
export function isTrustedFolder(cwd: string, state: Record<string, unknown>): boolean {
  const projects = fieldsOf(state.projects);
  return trustFolders(cwd).some(
    (folder) => fieldsOf(projects[folder.replaceAll('\\', '/')]).hasTrustDialogAccepted === true,
  );
}

/** The folders whose trust holds in this one. Trust does not reach into a repository from the folder above it. */
function trustFolders(cwd: string): string[] {
  const folders = ancestorsOf(cwd);
  const checkout = findCheckout(cwd);
  if (!checkout) return folders;
  return [...folders.slice(0, folders.indexOf(checkout.root) + 1), verifiedMainRootOf(checkout)];
}
