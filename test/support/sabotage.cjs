// Preloaded into the program. It makes a thread crash, stick or fill the memory when a request asks for that.
const { IncomingMessage } = require('node:http');
const { isMainThread } = require('node:worker_threads');

if (!isMainThread) {
  const { parse } = JSON;
  JSON.parse = (text, reviver) => {
    if (String(text).includes('SABOTAGE-CRASH')) process.exit(1);
    if (String(text).includes('SABOTAGE-STICK')) for (;;);
    // It stops at a gigabyte, in case nothing stops it.
    if (String(text).includes('SABOTAGE-FILL'))
      for (const held = []; held.push(Buffer.alloc(1e6, 1)) < 1000;);
    if (String(text).includes('SABOTAGE-THROW'))
      return {
        get messages() {
          throw new TypeError(text);
        },
      };
    return parse(text, reviver);
  };

  const { on } = IncomingMessage.prototype;
  IncomingMessage.prototype.on = function (...args) {
    if (this.url === '/SABOTAGE-CRASH') process.exit(1);
    return on.apply(this, args);
  };
}
