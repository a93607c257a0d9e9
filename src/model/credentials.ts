const MASK = '***';

/** In each, the first group is what stays. */
const CREDENTIALS = [
  // The password in a URL.
  /(:\/\/[^\s/:@]*:)[^\s/]+(?=@)/g,
  // The value of an environment variable, and of a flag or a field that is named as a secret.
  /([A-Z][A-Z\d]=)(?:"[^"]*"|'[^']*'|[^\s=]\S*)/g,
  /((?:auth|key|pass|pwd?|secret|sig|token)[\w-]{0,20}=)(?:"[^"]*"|'[^']*'|[^\s=]\S*)/gi,
  /((?:pass(?:word|wd|phrase)|secret|token|(?:api|access|private)[ _-]?key)["'`*]* ?: ?)(?=\S*[\d_@!$])\S{6,}/gi,
  /(\b(?:Bearer|Basic) )(?=\S*\d)\S{8,}/g,
  // Keys whose issuers give them a prefix.
  /(\b)(?:[spr]k[-_](?:ant|proj|live|test)[-_]|gh[oprsu]_|github_pat_|glpat-|xox[a-z]-|AKIA|ASIA|AIza|eyJ)[\w.-]{8,}/g,
  // Any other long run of letters with digits scattered among them.
  /(\b)(?=(?:[a-z]*\d+(?=[a-z])){3})[a-z\d]{20,}/gi,
];

/** Most names are like this, which none of those can match. */
const PLAIN_WORDS = /^[A-Z]?[a-z ]*$/;

/** Hides what looks like a key or a password in a short text that is about to become a name. */
export const maskCredentials = (text: string): string =>
  PLAIN_WORDS.test(text)
    ? text
    : CREDENTIALS.reduce((masked, pattern) => masked.replace(pattern, `$1${MASK}`), text);
