// Recognises a git worktree by its path alone. That is all there is to go by once the worktree has been removed, or
// when it is on another machine. Paths have forward slashes.

/** What the path of a worktree tells of its repository: where the main checkout is, or only what it is called. */
export interface WorktreePath {
  /** The folder that holds the repository's worktrees. */
  holder: string;
  repository?: string;
  repositoryName?: string;
}

/** `harbour/.worktrees/fix`, and a tool's own, such as `harbour/.claude/worktrees/fix`. */
const HIDDEN_INSIDE =
  /^(.+?)\/(?:\.(?:worktrees?|trees|wt|conductor)|\.[\w-]+\/worktrees|\.\w+-worktrees)(?=\/.)/i;
/** `harbour/worktrees/fix`. With a longer path it may as well be `company/worktrees/harbour/fix`. */
const PLAIN_INSIDE = /^(.+?)\/_?worktrees(?=\/[^/]+$)/i;
/** `harbour.worktrees/fix` and `harbour-worktrees/fix`, beside `harbour`. */
const BESIDE = /^(.*?\/[^./][^/]*?)(?:[.-]|__?)worktrees(?=\/.)/i;

/** The folders in which tools keep the worktrees of all repositories. Each pattern captures a repository's name. */
const TOOL_HOLDERS = [
  /^.*\/\.codex\/worktrees\/[^/]+(?=\/([^/]+))/,
  /^.*\/(?:\.claude-worktrees|\.(?:cursor|windsurf|superset)\/worktrees|superpowers\/worktrees|conductor\/workspaces)\/([^/]+)(?=\/.)/,
];
/** Such a folder that the user has made: `worktrees/harbour/fix`. */
const OWN_HOLDER = /^.*\/(?:\.?(?:git-)?worktrees|wt)\/([^/]+)(?=\/[^/]+$)/i;

/** A folder that holds many repositories. At the top of the file system, in a container, it may be one itself. */
const GENERAL_FOLDER =
  /.\/(?:code|dev|develop(?:er|ment)|documents|desktop|git(?:hub)?|projects?|repos|repositories|sources?|src|work(?:spaces?)?)$|\/te?mp$|\/(?:homes?|users)\/[^/]+$/i;
/** What comes before `worktrees` without being a repository: a drive, a top folder, a hidden one, a tool's name. */
const OTHER_PREFIX = /^(?:\/mnt)?\/?[^/]*$|\/(?:\.[^/]*|my|agents?|claude|codex)$/i;
/** A branch such as `feature/tides` makes two folders, and the first is no repository's name. */
const BRANCH_PREFIX =
  /^(?:feat(?:ure)?s?|(?:bug|hot)?fix|bugs?|chore|refactor|release|issues?|pr|claude|codex)$/i;

/** No system allows a longer path, and the patterns are slow on a huge one. */
const MAX_PATH_LENGTH = 4096;

/** Undefined for a folder that is in no worktree, as far as its path tells. */
export function worktreePathOf(folder: string, home: string | undefined): WorktreePath | undefined {
  if (folder.length > MAX_PATH_LENGTH) return undefined;

  function withRepository(layout: RegExp): WorktreePath | undefined {
    const [holder, repository] = layout.exec(folder) ?? [];
    if (!holder || !repository || repository.toLowerCase() === home?.toLowerCase()) return undefined;
    // A hidden folder of worktrees is a sure enough sign of a repository, whatever that is called.
    const isDoubtful = layout !== HIDDEN_INSIDE && OTHER_PREFIX.test(repository);
    return isDoubtful || GENERAL_FOLDER.test(repository) ? undefined : { holder, repository };
  }

  function withName(layout: RegExp): WorktreePath | undefined {
    const [holder, repositoryName] = layout.exec(folder) ?? [];
    return holder && repositoryName && !BRANCH_PREFIX.test(repositoryName)
      ? { holder, repositoryName }
      : undefined;
  }

  return (
    TOOL_HOLDERS.map(withName).find(Boolean) ??
    [HIDDEN_INSIDE, BESIDE, PLAIN_INSIDE].map(withRepository).find(Boolean) ??
    withName(OWN_HOLDER)
  );
}

/** `worktree 1`, for a worktree whose own name is only a number, and whose repository is not known. */
export function numberedWorktreeName(root: string): string | undefined {
  const number = /\/\.?(?:(?:git-)?worktrees?|wt|trees)\/(\d{1,20})$/i.exec(root)?.[1];
  return number && `worktree ${number}`;
}
