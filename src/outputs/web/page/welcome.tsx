export const Welcome = ({ proxyUrl }: { proxyUrl: string }) => (
  <section class="card welcome">
    <h2>No boots yet</h2>
    <p class="muted">
      A boot is all that Claude Code sends before your first word: its prompt, tools, MCP servers, skills and
      memory files. This page fills in by itself when the first one passes.
    </p>
    <h3>Read the sessions that are already on disk</h3>
    <p class="muted">It only reads Claude Code's transcripts, and keeps names and numbers.</p>
    <pre>bootgauge scan</pre>
    <h3>Or start Claude Code through this proxy, and send any prompt</h3>
    <p class="muted">The second variable keeps MCP tools deferred, as they are without a proxy.</p>
    <pre>ANTHROPIC_BASE_URL={proxyUrl} ENABLE_TOOL_SEARCH=true claude</pre>
    <h3>Or estimate a project in the terminal</h3>
    <p class="muted">It needs no key and spends no tokens.</p>
    <pre>bootgauge measure</pre>
    <h3>Or look around first</h3>
    <p class="muted">It prints the address of a page like this one, with a month of synthetic history.</p>
    <pre>bootgauge demo --metrics-port 0</pre>
  </section>
);
