-- A dump of the store that `serve` of release 0.1.0 wrote, with TZ=UTC, for three sessions of two requests. It never changes.
PRAGMA user_version = 1;
BEGIN TRANSACTION;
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
INSERT INTO "boots" VALUES('cdd7042b75e1',1767614400082,1,'in-root',132807239731927,114527072631304,1,'{"head":{"schema":1,"id":"cdd7042b75e1","time":"2026-01-05T12:00:00.082Z","profile":{"project":"harbour","user":"03204de9","agent":"main","entrypoint":"cli","model":"claude-opus-4-8"},"session_id":"in-root","client_version":"2.1.353","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"model","qwen_total":2952,"claude_total":4010,"estimated_total":5289,"calibration_ratio":1.35840108401084,"boot_tokens":4006,"estimated_boot_tokens":5283,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19],"claude_tokens":[0,5,575,288,331,331,331,315,331,425,409,11,39,9,154,4,15,36,14,4,7,11,16,21,20,11,13,11,14,10,249],"digest":"RArcGqs6G1f2YBqYoR0ziq"}');
INSERT INTO "boots" VALUES('9d0fd4d7c5c5',1767700800009,2,'in-worktree',124750969226824,114527072631304,1,'{"head":{"schema":1,"id":"9d0fd4d7c5c5","time":"2026-01-06T12:00:00.009Z","profile":{"project":"fix-tides","user":"03204de9","agent":"main","entrypoint":"cli","model":"claude-opus-4-8"},"session_id":"in-worktree","client_version":"2.1.353","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"model","qwen_total":2970,"claude_total":4010,"estimated_total":5319,"calibration_ratio":1.3501683501683501,"boot_tokens":4006,"estimated_boot_tokens":5313,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[1,2,3,4,20,6,7,8,21,10,11,12,13,14,15,16,17,18,19],"claude_tokens":[0,4,572,286,329,329,329,313,329,423,407,11,50,9,153,4,15,47,14,4,7,11,16,21,20,11,13,11,14,10,248],"digest":"fhNWKBUPCwYHjCUpnLVlQv"}');
INSERT INTO "boots" VALUES('4262be79a529',1767787200002,3,'on-bedrock',137223554843727,257802869966210,1,'{"head":{"schema":1,"id":"4262be79a529","time":"2026-01-07T12:00:00.002Z","profile":{"project":"harbour","user":"03204de9","agent":"main","entrypoint":"cli","model":"arn:aws:bedrock:us-east-1:123456789012:application-inference-profile/abc123"},"session_id":"on-bedrock","client_version":"2.1.353","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.6","tokenizer_source":"usage","qwen_total":2952,"claude_total":4010,"estimated_total":3814,"calibration_ratio":1.35840108401084,"boot_tokens":4004,"estimated_boot_tokens":3808,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[1,22,23,24,25,26,7,27,28,29,30,31,32,33,34,35,36,37,38],"claude_tokens":[0,6,487,265,269,290,269,269,290,374,373,11,37,9,133,6,14,34,14,4,7,9,15,19,16,9,14,11,14,12,730],"digest":"Gdeqc5WjIKHF1_4RhnAMIY"}');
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
INSERT INTO "daily_loadouts" VALUES('2026-01-05',1,114527072631304,'cdd7042b75e1',1767614400082,1,0,6.20268721917124378484e-03);
INSERT INTO "daily_loadouts" VALUES('2026-01-06',2,114527072631304,'9d0fd4d7c5c5',1767700800009,1,0,6.17566025961058511634e-03);
INSERT INTO "daily_loadouts" VALUES('2026-01-07',3,257802869966210,'4262be79a529',1767787200002,1,2,0.0);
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
INSERT INTO "daily_sessions" VALUES('','2026-01-05','','','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('','2026-01-06','','','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('','2026-01-07','','','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('model','2026-01-05','','claude-opus-4-8','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('model','2026-01-06','','claude-opus-4-8','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('model','2026-01-07','','arn:aws:bedrock:us-east-1:123456789012:application-inference-profile/abc123','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('project','2026-01-05','harbour','','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('project','2026-01-06','fix-tides','','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('project','2026-01-07','harbour','','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('project,model','2026-01-05','harbour','claude-opus-4-8','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('project,model','2026-01-06','fix-tides','claude-opus-4-8','03204de9','',1);
INSERT INTO "daily_sessions" VALUES('project,model','2026-01-07','harbour','arn:aws:bedrock:us-east-1:123456789012:application-inference-profile/abc123','03204de9','',1);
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
INSERT INTO "daily_usage" VALUES('2026-01-05',1,1,2,0,20,70,4000,4200,0,3.01000000000000017541e-02,0.0270675);
INSERT INTO "daily_usage" VALUES('2026-01-06',2,1,2,0,20,70,4000,4200,0,3.01000000000000017541e-02,2.70675000000000047506e-02);
INSERT INTO "daily_usage" VALUES('2026-01-07',3,1,2,2,20,70,4000,4200,0,0.0,0.0);
CREATE TABLE parts (
  id INTEGER PRIMARY KEY,
  digest TEXT NOT NULL UNIQUE,
  day TEXT NOT NULL,
  components TEXT NOT NULL
) STRICT;
INSERT INTO "parts" VALUES(1,'kavByhFtf60m2sBqrANp5V','2026-01-07','[["reminder","billing header","core","","/system/0","e3b0c44298fc",0,0]]');
INSERT INTO "parts" VALUES(2,'O33UklM5b1RRFPF17uLMy0','2026-01-06','[["system_prompt","introduction","core","","/system/1","d993af95a0b3",5,6],["system_prompt","Conduct","core","","/system/1","bd60db562541",474,759],["system_prompt","Style","core","","/system/1","aae26cf62689",234,380]]');
INSERT INTO "parts" VALUES(3,'INKa7-80hzuPIONh57-Z74','2026-01-06','[["tool","Agent","core","","/tools/0","8abbd6ccf2bb",240,436],["tool","Bash","core","","/tools/1","8faac0f13732",241,436],["tool","Edit","core","","/tools/2","478823b48c95",240,436],["tool","Read","core","","/tools/3","adad17109bac",240,415],["tool","Skill","core","","/tools/4","0c98447d5021",240,436]]');
INSERT INTO "parts" VALUES(4,'xyQNFpIh8pY6IGRIsN5ulm','2026-01-06','[["mcp_tool","mcp__charts__plot","core","charts","/tools/5","19dccb6dd7f1",345,561],["mcp_tool","mcp__charts__export","core","charts","/tools/6","fe0230a4517b",345,540]]');
INSERT INTO "parts" VALUES(5,'Plyffg6o3E9lrILrj-nC_S','2026-01-05','[["reminder","reminder tags","core","","/messages/0/content/0","1d50718773da",10,15],["reminder","memory preamble","core","","/messages/0/content/0","67a7f30ed808",32,52]]');
INSERT INTO "parts" VALUES(6,'ianEabk9kow1yQC2SzUvHk','2026-01-06','[["memory","Harbour","core","CLAUDE.md","/messages/0/content/0","335981617fce",7,12],["memory","Harbour > Testing","core","CLAUDE.md","/messages/0/content/0","bd7e2d542ca9",124,203]]');
INSERT INTO "parts" VALUES(7,'TP0202SBPWHtTAfqJ9u0sW','2026-01-07','[["conversation","prompt","core","","/messages/0/content/1","",6,6]]');
INSERT INTO "parts" VALUES(8,'4B4VeMW-paIAcvNRdNjii_','2026-01-06','[["hook","SessionStart","core","","/messages/1/content/0","b26596772ada",13,20]]');
INSERT INTO "parts" VALUES(9,'F4u4gsMTP3BOfqUcLXHnci','2026-01-05','[["environment","working directory","core","","/messages/1/content/0","fb4d5f6af166",30,47]]');
INSERT INTO "parts" VALUES(10,'q9_QzMo6wp0rkGKYFi-qzU','2026-01-06','[["reminder","deferred tool list preamble","core","","/messages/1/content/0","6aa475ae69b1",11,19]]');
INSERT INTO "parts" VALUES(11,'6v5DkT2wOKvobc2UI0dBX7','2026-01-06','[["deferred_tool","WebFetch","core","","/messages/1/content/0","7bd75b80a49c",3,6],["deferred_tool","mcp__radio__call","core","radio","/messages/1/content/0","588264690c02",7,9]]');
INSERT INTO "parts" VALUES(12,'xeEPE_aAkqz2OBy_ERxdQg','2026-01-06','[["reminder","agent list preamble","core","","/messages/1/content/0","7c5f5bd3e79d",8,14]]');
INSERT INTO "parts" VALUES(13,'IBvRdl7laagZWO7b9M29nM','2026-01-06','[["agent","pilot","core","","/messages/1/content/0","e00e8f34b743",13,21],["agent","dock-kit:rigger","dock-kit","","/messages/1/content/0","ea6183fdb803",15,28]]');
INSERT INTO "parts" VALUES(14,'aB8WUJk9CvNntOKV_cKm9t','2026-01-06','[["reminder","MCP instructions preamble","core","","/messages/1/content/0","673e79a030e4",13,26]]');
INSERT INTO "parts" VALUES(15,'k9P6eH5a1G8e95QXQ9eY1G','2026-01-06','[["mcp_instructions","charts","core","charts","/messages/1/content/0","f2ec32240858",8,14]]');
INSERT INTO "parts" VALUES(16,'kuLQPCqzpXhVZ6Ka7emOAe','2026-01-06','[["reminder","skill list preamble","core","","/messages/1/content/0","eb456467931b",12,17]]');
INSERT INTO "parts" VALUES(17,'-WpEQ-RELp_Ev_oMqDyYxV','2026-01-06','[["skill","logbook","core","","/messages/1/content/0","ca02fee462df",9,14],["skill","dock-kit:mooring","dock-kit","","/messages/1/content/0","d3a056df5538",11,19]]');
INSERT INTO "parts" VALUES(18,'oFZoWyERT4cFv8lQAIwKEr','2026-01-06','[["environment","date","core","","/messages/1/content/0","2125b7dcf127",16,13]]');
INSERT INTO "parts" VALUES(19,'OWS0Z-dILdk-FoUBo21DGL','2026-01-06','[["api_overhead","preamble and frames","core","","","",0,329]]');
INSERT INTO "parts" VALUES(20,'MPVMeF45Kz8UUdylY0Cp1H','2026-01-06','[["reminder","reminder tags","core","","/messages/0/content/0","1d50718773da",10,15],["reminder","memory preamble","core","","/messages/0/content/0","012cbce4ce48",41,67]]');
INSERT INTO "parts" VALUES(21,'dZcLQAQdZvlQ1w21VakH2o','2026-01-06','[["environment","working directory","core","","/messages/1/content/0","e31bc1369737",39,62]]');
INSERT INTO "parts" VALUES(22,'O16gpjgJ8HWEgPRQfJnFWO','2026-01-07','[["system_prompt","introduction","core","","/system/1","d993af95a0b3",5,6],["system_prompt","Conduct","core","","/system/1","bd60db562541",474,486],["system_prompt","Style","core","","/system/1","aae26cf62689",234,265]]');
INSERT INTO "parts" VALUES(23,'euJWgzJHuAabk-gUzR1wZe','2026-01-07','[["tool","Agent","core","","/tools/0","8abbd6ccf2bb",240,269],["tool","Bash","core","","/tools/1","8faac0f13732",241,290],["tool","Edit","core","","/tools/2","478823b48c95",240,269],["tool","Read","core","","/tools/3","adad17109bac",240,269],["tool","Skill","core","","/tools/4","0c98447d5021",240,290]]');
INSERT INTO "parts" VALUES(24,'wU6uDRz3HmFlqIokOPx5al','2026-01-07','[["mcp_tool","mcp__charts__plot","core","charts","/tools/5","19dccb6dd7f1",345,373],["mcp_tool","mcp__charts__export","core","charts","/tools/6","fe0230a4517b",345,373]]');
INSERT INTO "parts" VALUES(25,'INYzXM0S72mw1LeKXaUGhw','2026-01-07','[["reminder","reminder tags","core","","/messages/0/content/0","1d50718773da",10,11],["reminder","memory preamble","core","","/messages/0/content/0","67a7f30ed808",32,37]]');
INSERT INTO "parts" VALUES(26,'gZiEoURdpXBUqXy6QQkeN2','2026-01-07','[["memory","Harbour","core","CLAUDE.md","/messages/0/content/0","335981617fce",7,9],["memory","Harbour > Testing","core","CLAUDE.md","/messages/0/content/0","bd7e2d542ca9",124,133]]');
INSERT INTO "parts" VALUES(27,'NMeM-9g877UoWmW9_FnIY7','2026-01-07','[["hook","SessionStart","core","","/messages/1/content/0","b26596772ada",13,14]]');
INSERT INTO "parts" VALUES(28,'5YhywKBDfFMTSrY2AKv7Gr','2026-01-07','[["environment","working directory","core","","/messages/1/content/0","fb4d5f6af166",30,34]]');
INSERT INTO "parts" VALUES(29,'Wovh6U5nNP94y3P627EixG','2026-01-07','[["reminder","deferred tool list preamble","core","","/messages/1/content/0","6aa475ae69b1",11,14]]');
INSERT INTO "parts" VALUES(30,'Ric4uEN4VHJRO6D9qesey9','2026-01-07','[["deferred_tool","WebFetch","core","","/messages/1/content/0","7bd75b80a49c",3,4],["deferred_tool","mcp__radio__call","core","radio","/messages/1/content/0","588264690c02",7,7]]');
INSERT INTO "parts" VALUES(31,'QUaX8a7hKN2Twsdn5Suunn','2026-01-07','[["reminder","agent list preamble","core","","/messages/1/content/0","7c5f5bd3e79d",8,9]]');
INSERT INTO "parts" VALUES(32,'CtILHAlBYJxfnRvwiZ7LB8','2026-01-07','[["agent","pilot","core","","/messages/1/content/0","e00e8f34b743",13,15],["agent","dock-kit:rigger","dock-kit","","/messages/1/content/0","ea6183fdb803",15,19]]');
INSERT INTO "parts" VALUES(33,'nEw8bKkA3zby_jHfKOCGZP','2026-01-07','[["reminder","MCP instructions preamble","core","","/messages/1/content/0","673e79a030e4",13,16]]');
INSERT INTO "parts" VALUES(34,'Y294KFjmWpyHILzdnB9i28','2026-01-07','[["mcp_instructions","charts","core","charts","/messages/1/content/0","f2ec32240858",8,9]]');
INSERT INTO "parts" VALUES(35,'qiaUrJXwJmSwVds0MtWYm8','2026-01-07','[["reminder","skill list preamble","core","","/messages/1/content/0","eb456467931b",12,14]]');
INSERT INTO "parts" VALUES(36,'gGGP6_ir915r9w_IDae3yd','2026-01-07','[["skill","logbook","core","","/messages/1/content/0","ca02fee462df",9,11],["skill","dock-kit:mooring","dock-kit","","/messages/1/content/0","d3a056df5538",11,14]]');
INSERT INTO "parts" VALUES(37,'GzU6Kwhq5onBYJWqUPwPzK','2026-01-07','[["environment","date","core","","/messages/1/content/0","2125b7dcf127",16,12]]');
INSERT INTO "parts" VALUES(38,'Pnd1EhWUyxZJko9Jw4ePD8','2026-01-07','[["api_overhead","preamble and frames","core","","","",0,536]]');
CREATE TABLE profiles (
  id INTEGER PRIMARY KEY,
  project TEXT NOT NULL,
  user TEXT NOT NULL,
  agent TEXT NOT NULL,
  entrypoint TEXT NOT NULL,
  model TEXT NOT NULL,
  UNIQUE (project, user, agent, entrypoint, model)
) STRICT;
INSERT INTO "profiles" VALUES(1,'harbour','03204de9','main','cli','claude-opus-4-8');
INSERT INTO "profiles" VALUES(2,'fix-tides','03204de9','main','cli','claude-opus-4-8');
INSERT INTO "profiles" VALUES(3,'harbour','03204de9','main','cli','arn:aws:bedrock:us-east-1:123456789012:application-inference-profile/abc123');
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
INSERT INTO "session_usage" VALUES('in-root','2026-01-05',1,1,2,0,20,70,4000,4200,0,3.01000000000000017541e-02,0.0270675);
INSERT INTO "session_usage" VALUES('in-worktree','2026-01-06',2,1,2,0,20,70,4000,4200,0,3.01000000000000017541e-02,2.70675000000000047506e-02);
INSERT INTO "session_usage" VALUES('on-bedrock','2026-01-07',3,1,2,2,20,70,4000,4200,0,0.0,0.0);
CREATE TABLE sources (
  digest TEXT PRIMARY KEY,
  day TEXT NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX parts_by_day ON parts (day);
CREATE INDEX boots_by_time ON boots (time_ms, profile_id);
CREATE INDEX boots_by_profile ON boots (profile_id, time_ms, setup, calibrated);
CREATE INDEX boots_by_session ON boots (session);
CREATE INDEX session_usage_by_day ON session_usage (day);
CREATE INDEX sources_by_day ON sources (day);
COMMIT;
