// Preloaded into the program: libsql finds no binary, as on a platform for which it has none.
const Module = require('node:module');

const load = Module._load;
Module._load = (name, ...rest) => load(name.startsWith('@libsql/') ? `${name}-absent` : name, ...rest);
