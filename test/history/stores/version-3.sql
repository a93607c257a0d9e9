PRAGMA user_version = 3;
BEGIN TRANSACTION;
CREATE TABLE profiles (
  id INTEGER PRIMARY KEY,
  project TEXT NOT NULL,
  user TEXT NOT NULL,
  agent TEXT NOT NULL,
  entrypoint TEXT NOT NULL,
  model TEXT NOT NULL,
  UNIQUE (project, user, agent, entrypoint, model)
) STRICT;
INSERT INTO profiles VALUES(1,'harbour','ana','main','cli','claude-opus-4-8');
INSERT INTO profiles VALUES(2,'quäy','ana','main','cli','claude-next');
CREATE TABLE parts (
  id INTEGER PRIMARY KEY,
  digest TEXT NOT NULL UNIQUE,
  day TEXT NOT NULL,
  components TEXT NOT NULL
) STRICT;
INSERT INTO parts VALUES(1,'U8zgJ6xhgkk5W0OQTNTc3S','2026-12-03','[["system_prompt","Conduct","core","","/system/0","8a00b40bf754",2000,4000]]');
INSERT INTO parts VALUES(2,'4e7d6_NWLAEbxSTwPn8O_S','2026-12-03','[["tool","Bash","core","","/system/0","023ba650b1a9",3000,6000]]');
INSERT INTO parts VALUES(3,'cBgh__TmTPfuBFKWYeu_Db','2026-12-03','[["mcp_tool","mcp__charts__plot","core","charts","/system/0","02b2f22cc14a",500,1000]]');
INSERT INTO parts VALUES(4,'y49G5OdtBEoUuqhHJmD98w','2026-12-03','[["skill","kit:mooring","kit","","/system/0","7935ccf6fca5",100,200]]');
INSERT INTO parts VALUES(5,'ZwSYhyS-Is5A4JVahLB1X5','2026-12-03','[["conversation","prompt","core","","/system/0","",15,30]]');
CREATE TABLE boots (
  id TEXT PRIMARY KEY,
  time_ms INTEGER NOT NULL,
  profile_id INTEGER NOT NULL,
  session TEXT,
  setup INTEGER NOT NULL,
  loadout INTEGER NOT NULL,
  calibrated INTEGER NOT NULL,
  body TEXT NOT NULL
) STRICT;
INSERT INTO boots VALUES('000000000001',1796126400000,1,'session-1',132748710525138,118304861995517,1,'{"head":{"schema":1,"id":"000000000001","time":"2026-12-01T12:00:00.000Z","profile":{"project":"harbour","user":"ana","agent":"main","entrypoint":"cli","model":"claude-opus-4-8"},"session_id":"session-1","client_version":"2.1.300","source":"proxy","fidelity":"exact","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"model","qwen_total":5000,"claude_total":10000,"estimated_total":10000,"calibration_ratio":2,"boot_tokens":10000,"estimated_boot_tokens":10000,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[1,2],"claude_tokens":[4000,6000],"digest":"FEXVEzxOiK_YCCVjbX94Xt"}');
INSERT INTO boots VALUES('000000000002',1796212800000,1,'session-2',60747038567122,206309966341277,1,'{"head":{"schema":1,"id":"000000000002","time":"2026-12-02T12:00:00.000Z","profile":{"project":"harbour","user":"ana","agent":"main","entrypoint":"cli","model":"claude-opus-4-8"},"session_id":"session-2","client_version":"2.1.300","source":"proxy","fidelity":"exact","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"model","qwen_total":5615,"claude_total":11230,"estimated_total":11230,"calibration_ratio":2,"boot_tokens":11200,"estimated_boot_tokens":11200,"unrecognised_tokens":0},"long_context":true,"cache_ttl":"1h","parts":[1,2,3,4,5],"claude_tokens":[4000,6000,1000,200,30],"digest":"K-_vkF4wiWowle_FrT8F5c"}');
INSERT INTO boots VALUES('000000000003',1796299200000,2,'session-3',83912089277640,206309966341277,0,'{"head":{"schema":1,"id":"000000000003","time":"2026-12-03T12:00:00.000Z","profile":{"project":"quäy","user":"ana","agent":"main","entrypoint":"cli","model":"claude-next"},"session_id":"session-3","client_version":"2.1.300","source":"proxy","fidelity":"exact","cal_source":"none","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"model","qwen_total":5615,"claude_total":null,"estimated_total":11230,"calibration_ratio":null,"boot_tokens":null,"estimated_boot_tokens":11200,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[1,2,3,4,5],"claude_tokens":[null,null,null,null,null],"digest":"lstUUauEsqhXnt0nXzZmuQ"}');
CREATE TABLE session_usage (
  session TEXT NOT NULL,
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  boots INTEGER NOT NULL,
  requests INTEGER NOT NULL,
  unpriced_requests INTEGER NOT NULL,
  input_tokens INTEGER NOT NULL,
  output_tokens INTEGER NOT NULL,
  cache_read_tokens INTEGER NOT NULL,
  cache_write_5m_tokens INTEGER NOT NULL,
  cache_write_1h_tokens INTEGER NOT NULL,
  cost_usd REAL NOT NULL,
  boot_cost_usd REAL NOT NULL,
  PRIMARY KEY (session, day, profile_id)
) STRICT, WITHOUT ROWID;
INSERT INTO session_usage VALUES('session-1','2026-12-01',1,1,1,0,200,40,0,10000,0,0.0645,0.0625);
INSERT INTO session_usage VALUES('session-2','2026-12-02',1,1,1,0,0,0,0,0,11200,0.112,0.112);
INSERT INTO session_usage VALUES('session-2','2026-12-03',1,0,1,0,0,0,11200,0,0,0.0056,0.0056);
INSERT INTO session_usage VALUES('session-3','2026-12-03',2,1,1,1,0,0,11200,0,0,0.0,0.0);
CREATE TABLE daily_usage (
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  boots INTEGER NOT NULL,
  requests INTEGER NOT NULL,
  unpriced_requests INTEGER NOT NULL,
  input_tokens INTEGER NOT NULL,
  output_tokens INTEGER NOT NULL,
  cache_read_tokens INTEGER NOT NULL,
  cache_write_5m_tokens INTEGER NOT NULL,
  cache_write_1h_tokens INTEGER NOT NULL,
  cost_usd REAL NOT NULL,
  boot_cost_usd REAL NOT NULL,
  PRIMARY KEY (day, profile_id)
) STRICT, WITHOUT ROWID;
INSERT INTO daily_usage VALUES('2026-12-01',1,1,1,0,200,40,0,10000,0,0.0645,0.0625);
INSERT INTO daily_usage VALUES('2026-12-02',1,1,1,0,0,0,0,0,11200,0.112,0.112);
INSERT INTO daily_usage VALUES('2026-12-03',1,0,1,0,0,0,11200,0,0,0.0056,0.0056);
INSERT INTO daily_usage VALUES('2026-12-03',2,1,1,1,0,0,11200,0,0,0.0,0.0);
CREATE TABLE daily_sessions (
  scope TEXT NOT NULL,
  day TEXT NOT NULL,
  project TEXT NOT NULL,
  model TEXT NOT NULL,
  user TEXT NOT NULL,
  previous_day TEXT NOT NULL,
  sessions INTEGER NOT NULL,
  PRIMARY KEY (scope, day, project, model, user, previous_day)
) STRICT, WITHOUT ROWID;
INSERT INTO daily_sessions VALUES('','2026-12-01','','','ana','',1);
INSERT INTO daily_sessions VALUES('','2026-12-02','','','ana','',1);
INSERT INTO daily_sessions VALUES('','2026-12-03','','','ana','',1);
INSERT INTO daily_sessions VALUES('','2026-12-03','','','ana','2026-12-02',1);
INSERT INTO daily_sessions VALUES('model','2026-12-01','','claude-opus-4-8','ana','',1);
INSERT INTO daily_sessions VALUES('model','2026-12-02','','claude-opus-4-8','ana','',1);
INSERT INTO daily_sessions VALUES('model','2026-12-03','','claude-next','ana','',1);
INSERT INTO daily_sessions VALUES('model','2026-12-03','','claude-opus-4-8','ana','2026-12-02',1);
INSERT INTO daily_sessions VALUES('project','2026-12-01','harbour','','ana','',1);
INSERT INTO daily_sessions VALUES('project','2026-12-02','harbour','','ana','',1);
INSERT INTO daily_sessions VALUES('project','2026-12-03','harbour','','ana','2026-12-02',1);
INSERT INTO daily_sessions VALUES('project','2026-12-03','quäy','','ana','',1);
INSERT INTO daily_sessions VALUES('project,model','2026-12-01','harbour','claude-opus-4-8','ana','',1);
INSERT INTO daily_sessions VALUES('project,model','2026-12-02','harbour','claude-opus-4-8','ana','',1);
INSERT INTO daily_sessions VALUES('project,model','2026-12-03','harbour','claude-opus-4-8','ana','2026-12-02',1);
INSERT INTO daily_sessions VALUES('project,model','2026-12-03','quäy','claude-next','ana','',1);
CREATE TABLE daily_loadouts (
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  loadout INTEGER NOT NULL,
  boot_id TEXT NOT NULL,
  boot_ms INTEGER NOT NULL,
  sessions INTEGER NOT NULL,
  unpriced_requests INTEGER NOT NULL,
  cost_usd REAL NOT NULL,
  PRIMARY KEY (day, profile_id, loadout)
) STRICT, WITHOUT ROWID;
INSERT INTO daily_loadouts VALUES('2026-12-01',1,118304861995517,'000000000001',1796126400000,1,0,0.0);
INSERT INTO daily_loadouts VALUES('2026-12-02',1,206309966341277,'000000000002',1796212800000,1,0,0.012);
INSERT INTO daily_loadouts VALUES('2026-12-03',1,206309966341277,'000000000002',1796212800000,0,0,0.0006);
INSERT INTO daily_loadouts VALUES('2026-12-03',2,206309966341277,'000000000003',1796299200000,1,1,0.0);
CREATE TABLE daily_calls (
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  category TEXT NOT NULL,
  name TEXT NOT NULL,
  plugin TEXT NOT NULL,
  "group" TEXT NOT NULL,
  calls INTEGER NOT NULL,
  PRIMARY KEY (day, profile_id, category, name, plugin, "group")
) STRICT, WITHOUT ROWID;
INSERT INTO daily_calls VALUES('2026-12-02',1,'mcp_tool','mcp__charts__plot','core','charts',1);
CREATE TABLE sources (
  digest TEXT PRIMARY KEY,
  day TEXT NOT NULL
) STRICT, WITHOUT ROWID;
INSERT INTO sources VALUES('gK3Bf0F3F1r6B7YWhqM2KG','2026-12-20');
CREATE TABLE boot_replies (
  id INTEGER PRIMARY KEY,
  boot_id TEXT NOT NULL UNIQUE,
  time_ms INTEGER NOT NULL,
  reply INTEGER,
  proxy INTEGER,
  bodies INTEGER,
  transcript INTEGER,
  is_past INTEGER NOT NULL,
  session TEXT NOT NULL,
  input_total INTEGER NOT NULL
, request_key INTEGER, rank INTEGER NOT NULL DEFAULT 0, content_rank INTEGER NOT NULL DEFAULT 0, day TEXT NOT NULL DEFAULT '') STRICT;
INSERT INTO boot_replies VALUES(1,'000000000001',1796126400000,0,56811412731247,NULL,NULL,0,'session-1',10000,NULL,10995116277761,10995116277761,'2026-12-01');
INSERT INTO boot_replies VALUES(2,'000000000002',1796212800000,0,NULL,141483764040055,NULL,0,'session-2',11230,NULL,9895604649985,9895604649985,'2026-12-02');
INSERT INTO boot_replies VALUES(3,'000000000003',1796299200000,0,103670370129640,NULL,NULL,0,'session-3',0,NULL,10995116277761,10995116277761,'2026-12-03');
CREATE TABLE turn_groups (
  id INTEGER PRIMARY KEY,
  day TEXT NOT NULL,
  session TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  agent_id TEXT NOT NULL,
  boot_tokens TEXT NOT NULL
, boot_id TEXT, guessed_boot_id TEXT) STRICT;
INSERT INTO turn_groups VALUES(1,'2026-12-01','session-1',1,'','{"system_prompt":4000,"tool":6000}','000000000001',NULL);
INSERT INTO turn_groups VALUES(2,'2026-12-02','session-2',1,'','{"system_prompt":4000,"tool":6000,"mcp_tool":1000,"skill":200}','000000000002',NULL);
INSERT INTO turn_groups VALUES(3,'2026-12-03','session-2',1,'','{"system_prompt":4000,"tool":6000,"mcp_tool":1000,"skill":200}','000000000002',NULL);
INSERT INTO turn_groups VALUES(4,'2026-12-03','session-3',2,'','{"system_prompt":4000,"tool":6000,"mcp_tool":1000,"skill":200}','000000000003',NULL);
CREATE TABLE turns (
  id INTEGER PRIMARY KEY,
  group_id INTEGER NOT NULL,
  time_ms INTEGER NOT NULL,
  reply INTEGER,
  proxy INTEGER,
  bodies INTEGER,
  transcript INTEGER,
  is_past INTEGER NOT NULL,
  in_old_sums INTEGER NOT NULL,
  status INTEGER NOT NULL,
  context_tokens INTEGER NOT NULL,
  input_tokens INTEGER NOT NULL,
  output_tokens INTEGER NOT NULL,
  cache_read_tokens INTEGER NOT NULL,
  cache_write_5m_tokens INTEGER NOT NULL,
  cache_write_1h_tokens INTEGER NOT NULL,
  cost_usd REAL,
  boot_cost_usd REAL,
  pause_ms INTEGER,
  cache_ttl TEXT,
  calls TEXT,
  joined TEXT,
  miss_cause TEXT,
  miss_name TEXT,
  missed_tokens INTEGER,
  miss_usd REAL
, rank INTEGER NOT NULL DEFAULT 1099511627776, usage_rank INTEGER, cache_rank INTEGER, request_key INTEGER, billing TEXT, unpriced_kind TEXT, first_token_ms INTEGER, duration_ms INTEGER, refused TEXT) STRICT;
INSERT INTO turns VALUES(1,1,1796126400000,0,10224350616799,NULL,NULL,0,0,200,10200,200,40,0,10000,0,0.0645,0.0625,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,10995116277761,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(2,2,1796212800000,0,223767783083515,NULL,NULL,0,0,200,11200,0,0,0,0,11200,0.112,0.112,NULL,NULL,'[["mcp_tool","mcp__charts__plot","core","charts"]]',NULL,NULL,NULL,NULL,NULL,10995116277761,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(3,3,1796299200000,19153556697856,NULL,NULL,249271584616969,0,0,200,11200,0,0,11200,0,0,0.0056,0.0056,86400000,NULL,NULL,'[[["mcp_tool","mcp__charts__plot","core","charts"],40]]','expired','',2000,0.0,8796093022209,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(4,4,1796299200000,0,58619697089307,NULL,NULL,0,0,200,11200,0,0,11200,0,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,10995116277761,NULL,NULL,NULL,NULL,'claude-next',NULL,NULL,NULL);
CREATE TABLE positions (
  digest TEXT PRIMARY KEY,
  day TEXT NOT NULL,
  state TEXT NOT NULL
) STRICT, WITHOUT ROWID;
CREATE TABLE scanned_paths (
  path TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;
CREATE TABLE repositories (
  user TEXT NOT NULL,
  name TEXT NOT NULL,
  device TEXT NOT NULL,
  checkout TEXT NOT NULL,
  remote TEXT,
  project TEXT NOT NULL,
  day TEXT NOT NULL,
  PRIMARY KEY (user, name, device, checkout)
) STRICT, WITHOUT ROWID;
CREATE TABLE old_projects (
  user TEXT NOT NULL,
  project TEXT NOT NULL,
  PRIMARY KEY (user, project)
) STRICT, WITHOUT ROWID;
CREATE TABLE old_sums (
  session TEXT NOT NULL,
  day TEXT NOT NULL,
  requests INTEGER NOT NULL,
  input_total INTEGER NOT NULL,
  PRIMARY KEY (session, day)
) STRICT, WITHOUT ROWID;
CREATE TABLE milestones (
  upgraded_ms INTEGER NOT NULL,
  removed_before_ms INTEGER
) STRICT;
INSERT INTO milestones VALUES(1797753046076,NULL);
CREATE TABLE boot_aliases (
  alias TEXT PRIMARY KEY,
  boot_id TEXT NOT NULL
) STRICT, WITHOUT ROWID;
CREATE TABLE running_totals (
  id INTEGER PRIMARY KEY,
  session TEXT NOT NULL,
  start_ms INTEGER NOT NULL,
  amount INTEGER NOT NULL,
  day TEXT NOT NULL,
  time_ms INTEGER NOT NULL,
  resumed_ms INTEGER,
  follows_summary INTEGER NOT NULL,
  replies TEXT NOT NULL,
  models TEXT NOT NULL
) STRICT;
CREATE INDEX parts_by_day ON parts (day);
CREATE INDEX boots_by_time ON boots (time_ms, profile_id);
CREATE INDEX boots_by_profile ON boots (profile_id, time_ms, setup, calibrated);
CREATE INDEX boots_by_session ON boots (session);
CREATE INDEX session_usage_by_day ON session_usage (day);
CREATE INDEX sources_by_day ON sources (day);
CREATE INDEX boot_replies_by_reply ON boot_replies (reply, time_ms);
CREATE INDEX turn_groups_by_day ON turn_groups (day);
CREATE INDEX turn_groups_by_session ON turn_groups (session);
CREATE INDEX turns_by_group ON turns (group_id);
CREATE INDEX turns_by_reply ON turns (reply, time_ms) WHERE reply IS NOT NULL;
CREATE INDEX turns_with_miss ON turns (group_id) WHERE miss_cause IS NOT NULL;
CREATE INDEX boot_aliases_by_boot ON boot_aliases (boot_id);
CREATE INDEX running_totals_by_session ON running_totals (session);
CREATE INDEX running_totals_by_start ON running_totals (start_ms);
CREATE INDEX running_totals_by_time ON running_totals (time_ms, start_ms);
CREATE INDEX turns_unpriced ON turns (unpriced_kind) WHERE unpriced_kind IS NOT NULL;
CREATE INDEX turns_with_refusal ON turns (time_ms) WHERE refused IS NOT NULL;
CREATE INDEX turn_groups_by_boot ON turn_groups (coalesce(boot_id, guessed_boot_id));
COMMIT;
