PRAGMA user_version = 2;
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
INSERT INTO profiles VALUES(1,'harbour','unknown','main','cli','claude-opus-4-8');
INSERT INTO profiles VALUES(2,'harbour','unknown','subagent','cli','claude-opus-4-8');
INSERT INTO profiles VALUES(3,'quay','unknown','main','cli','tide-7');
INSERT INTO profiles VALUES(4,'1','unknown','main','cli','claude-opus-4-8');
CREATE TABLE parts (
  id INTEGER PRIMARY KEY,
  digest TEXT NOT NULL UNIQUE,
  day TEXT NOT NULL,
  components TEXT NOT NULL
) STRICT;
INSERT INTO parts VALUES(1,'kavByhFtf60m2sBqrANp5V','2026-12-01','[["reminder","billing header","core","","/system/0","e3b0c44298fc",0,0]]');
INSERT INTO parts VALUES(2,'LuN-KM6uFblG6SMrtmpJU-','2026-12-01','[["system_prompt","introduction","core","","/system/1","d993af95a0b3",5,5]]');
INSERT INTO parts VALUES(3,'RiIQjxLLpeAB4_nRG8iz31','2026-12-01','[["tool","Agent","core","","/tools/0","011e2d019211",34,67,"27d37c84f1f1"],["tool","Read","core","","/tools/1","58c6b557bf74",34,65,"f4cc3ff72feb"]]');
INSERT INTO parts VALUES(4,'Plyffg6o3E9lrILrj-nC_S','2026-12-01','[["reminder","reminder tags","core","","/messages/0/content/0","1d50718773da",10,15],["reminder","memory preamble","core","","/messages/0/content/0","67a7f30ed808",32,52]]');
INSERT INTO parts VALUES(5,'2iTHeaaTeD0E_B3HYuzTju','2026-12-01','[["memory","Harbour","core","CLAUDE.md","/messages/0/content/0","335981617fce",7,11]]');
INSERT INTO parts VALUES(6,'TP0202SBPWHtTAfqJ9u0sW','2026-12-01','[["conversation","prompt","core","","/messages/0/content/1","",6,6]]');
INSERT INTO parts VALUES(7,'4B4VeMW-paIAcvNRdNjii_','2026-12-01','[["hook","SessionStart","core","","/messages/1/content/0","b26596772ada",13,20]]');
INSERT INTO parts VALUES(8,'rPm0erufF1wOA7VPDexPA3','2026-12-01','[["environment","working directory","core","","/messages/1/content/0","fb4d5f6af166",30,47],["environment","model","core","","/messages/1/content/0","2e319ebbb385",16,19]]');
INSERT INTO parts VALUES(9,'q9_QzMo6wp0rkGKYFi-qzU','2026-12-01','[["reminder","deferred tool list preamble","core","","/messages/1/content/0","6aa475ae69b1",11,19]]');
INSERT INTO parts VALUES(10,'6v5DkT2wOKvobc2UI0dBX7','2026-12-01','[["deferred_tool","WebFetch","core","","/messages/1/content/0","7bd75b80a49c",3,6],["deferred_tool","mcp__radio__call","core","radio","/messages/1/content/0","588264690c02",7,9]]');
INSERT INTO parts VALUES(11,'xeEPE_aAkqz2OBy_ERxdQg','2026-12-01','[["reminder","agent list preamble","core","","/messages/1/content/0","7c5f5bd3e79d",8,14]]');
INSERT INTO parts VALUES(12,'cxfQO_Jp_WYHXsG1mQHlp6','2026-12-01','[["agent","pilot","core","","/messages/1/content/0","e00e8f34b743",13,21]]');
INSERT INTO parts VALUES(13,'aB8WUJk9CvNntOKV_cKm9t','2026-12-01','[["reminder","MCP instructions preamble","core","","/messages/1/content/0","673e79a030e4",13,26]]');
INSERT INTO parts VALUES(14,'k9P6eH5a1G8e95QXQ9eY1G','2026-12-01','[["mcp_instructions","charts","core","charts","/messages/1/content/0","f2ec32240858",8,14]]');
INSERT INTO parts VALUES(15,'kuLQPCqzpXhVZ6Ka7emOAe','2026-12-01','[["reminder","skill list preamble","core","","/messages/1/content/0","eb456467931b",12,17]]');
INSERT INTO parts VALUES(16,'tSnUzMAhWRHRofpHrOTeNq','2026-12-01','[["skill","logbook","core","","/messages/1/content/0","ca02fee462df",9,14],["skill","dock-kit:mooring","dock-kit","","/messages/1/content/0","d3a056df5538",11,18]]');
INSERT INTO parts VALUES(17,'OWS0Z-dILdk-FoUBo21DGL','2026-12-01','[["api_overhead","preamble and frames","core","","","",0,329]]');
INSERT INTO parts VALUES(18,'AhaFMyeYEtahbVFPRqD4g-','2026-12-01','[["unattributed","remainder","core","","","",0,0]]');
INSERT INTO parts VALUES(19,'B5LzBrKq9IXD3FHy4dCOgL','2026-12-05','[["reminder","reminder tags","core","","/messages/0/content/0","1d50718773da",10,15]]');
INSERT INTO parts VALUES(20,'wGOhIbPFboIzYqySSHn5lA','2026-12-05','[["hook","SessionStart","core","","/messages/0/content/0","b26596772ada",13,19]]');
INSERT INTO parts VALUES(21,'TvAHE5vYyCmumLMgbQzyee','2026-12-05','[["reminder","reminder tags","core","","/messages/0/content/1","1d50718773da",10,15],["reminder","deferred tool list preamble","core","","/messages/0/content/1","6aa475ae69b1",11,19]]');
INSERT INTO parts VALUES(22,'cU1-9ZcaFrbaddSg9i6IBG','2026-12-05','[["deferred_tool","WebFetch","core","","/messages/0/content/1","7bd75b80a49c",3,6],["deferred_tool","mcp__radio__call","core","radio","/messages/0/content/1","588264690c02",7,8]]');
INSERT INTO parts VALUES(23,'MzibRtkU4xm4hxZlxombMX','2026-12-05','[["reminder","reminder tags","core","","/messages/0/content/2","1d50718773da",10,15],["reminder","agent list preamble","core","","/messages/0/content/2","7c5f5bd3e79d",8,14]]');
INSERT INTO parts VALUES(24,'Os14QWSBdoFl_pJn8pCvAF','2026-12-05','[["agent","pilot","core","","/messages/0/content/2","e00e8f34b743",13,20]]');
INSERT INTO parts VALUES(25,'aJFXQxvd1PlyrX2GicFWJw','2026-12-05','[["reminder","reminder tags","core","","/messages/0/content/3","1d50718773da",10,15],["reminder","MCP instructions preamble","core","","/messages/0/content/3","5295bb450bb2",10,19]]');
INSERT INTO parts VALUES(26,'pmZ_NmVKl0l-jSZG7omb2p','2026-12-05','[["mcp_instructions","charts","core","charts","/messages/0/content/3","f2ec32240858",8,13]]');
INSERT INTO parts VALUES(27,'P37sWiuasZPME4ueHqm2Lm','2026-12-05','[["reminder","reminder tags","core","","/messages/0/content/4","1d50718773da",10,15],["reminder","skill list preamble","core","","/messages/0/content/4","eb456467931b",12,17]]');
INSERT INTO parts VALUES(28,'gYwgu95pDBmeWrUrVJ6NG5','2026-12-05','[["skill","logbook","core","","/messages/0/content/4","ca02fee462df",9,14],["skill","dock-kit:mooring","dock-kit","","/messages/0/content/4","d3a056df5538",11,18]]');
INSERT INTO parts VALUES(29,'0nW1-Vo7Op84aQb_y-0M0t','2026-12-05','[["conversation","prompt","core","","/messages/0/content/5","",6,6]]');
INSERT INTO parts VALUES(30,'IdkWXnJgJv-0hJa7jg9xA8','2026-12-05','[["unattributed","not recorded","core","","","",0,3752]]');
INSERT INTO parts VALUES(31,'LHgb_qXIspAclXR7VuOu5U','2026-12-04','[["conversation","prompt","core","","/messages/0/content/0","",4,5]]');
INSERT INTO parts VALUES(32,'fFHj5jf0PIA56YgkCAP4xQ','2026-12-04','[["unattributed","not recorded","core","","","",0,89995]]');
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
INSERT INTO boots VALUES('af254799be50',1796126400120,1,'forked',125127430898470,60476657812086,1,'{"head":{"schema":1,"id":"af254799be50","time":"2026-12-01T12:00:00.120Z","profile":{"project":"harbour","user":"unknown","agent":"main","entrypoint":"cli","model":"claude-opus-4-8"},"session_id":"forked","client_version":"2.1.353","source":"transcript","fidelity":"exact","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"model","qwen_total":282,"claude_total":4000,"estimated_total":794,"calibration_ratio":14.184397163120567,"boot_tokens":3994,"estimated_boot_tokens":788,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18],"claude_tokens":[0,5,67,65,15,52,11,6,20,47,19,19,6,9,14,21,26,14,17,14,18,329,3206],"digest":"KRjfeDuAsHtHcLlBVnEgGn"}');
INSERT INTO boots VALUES('7b24df900696',1796126400090,1,'forked',125127430898470,60476657812086,1,'{"head":{"schema":1,"id":"7b24df900696","time":"2026-12-01T12:00:00.090Z","profile":{"project":"harbour","user":"unknown","agent":"main","entrypoint":"cli","model":"claude-opus-4-8"},"session_id":"forked","client_version":"2.1.353","source":"transcript","fidelity":"rebuilt","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"model","qwen_total":282,"claude_total":4000,"estimated_total":794,"calibration_ratio":14.184397163120567,"boot_tokens":3994,"estimated_boot_tokens":788,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18],"claude_tokens":[0,5,67,65,15,52,11,6,20,47,19,19,6,9,14,21,26,14,17,14,18,329,3206],"digest":"SiG1caYPS41e-YFfPXRfF5"}');
INSERT INTO boots VALUES('10c024af4660',1796212800060,1,'synced',155064684020669,60476657812086,1,'{"head":{"schema":1,"id":"10c024af4660","time":"2026-12-02T12:00:00.060Z","profile":{"project":"harbour","user":"unknown","agent":"main","entrypoint":"cli","model":"claude-opus-4-8"},"session_id":"synced","client_version":"2.1.240","source":"transcript","fidelity":"partial","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"model","qwen_total":161,"claude_total":4000,"estimated_total":4000,"calibration_ratio":null,"boot_tokens":3994,"estimated_boot_tokens":3994,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[19,20,21,22,23,24,25,26,27,28,29,30],"claude_tokens":[15,19,15,19,6,8,15,14,20,15,19,13,15,17,14,18,6,3752],"digest":"T4ywiCiHp_V6BqDpvCG0yo"}');
INSERT INTO boots VALUES('3d56480bf77f',1796299200060,3,'gone',277446276868490,60476657812086,1,'{"head":{"schema":1,"id":"3d56480bf77f","time":"2026-12-03T12:00:00.060Z","profile":{"project":"quay","user":"unknown","agent":"main","entrypoint":"cli","model":"tide-7"},"session_id":"gone","client_version":"2.1.240","source":"transcript","fidelity":"partial","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"assumed","qwen_total":161,"claude_total":4000,"estimated_total":4000,"calibration_ratio":null,"boot_tokens":3994,"estimated_boot_tokens":3994,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[19,20,21,22,23,24,25,26,27,28,29,30],"claude_tokens":[15,19,15,19,6,8,15,14,20,15,19,13,15,17,14,18,6,3752],"digest":"FmXYnF17SmZUvDnlmnQkHk"}');
INSERT INTO boots VALUES('c6b57113fd90',1796385600020,1,'middle',195684758398490,118304861995517,1,'{"head":{"schema":1,"id":"c6b57113fd90","time":"2026-12-04T12:00:00.020Z","profile":{"project":"harbour","user":"unknown","agent":"main","entrypoint":"cli","model":"claude-opus-4-8"},"session_id":"middle","client_version":"2.1.240","source":"transcript","fidelity":"partial","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"model","qwen_total":4,"claude_total":90000,"estimated_total":90000,"calibration_ratio":null,"boot_tokens":89995,"estimated_boot_tokens":89995,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[31,32],"claude_tokens":[5,89995],"digest":"lFNX-k5chXMjtxFu_fWMGt"}');
INSERT INTO boots VALUES('46b190c0cb8d',1796472000060,4,'worktree',155064684020669,60476657812086,1,'{"head":{"schema":1,"id":"46b190c0cb8d","time":"2026-12-05T12:00:00.060Z","profile":{"project":"1","user":"unknown","agent":"main","entrypoint":"cli","model":"claude-opus-4-8"},"session_id":"worktree","client_version":"2.1.240","source":"transcript","fidelity":"partial","cal_source":"auto","calibration":"weighted","tokenizer":"claude-4.7","tokenizer_source":"model","qwen_total":161,"claude_total":4000,"estimated_total":4000,"calibration_ratio":null,"boot_tokens":3994,"estimated_boot_tokens":3994,"unrecognised_tokens":0},"long_context":false,"cache_ttl":"5m","parts":[19,20,21,22,23,24,25,26,27,28,29,30],"claude_tokens":[15,19,15,19,6,8,15,14,20,15,19,13,15,17,14,18,6,3752],"digest":"C2hPvxqQxuAqXIK6-JdUd1"}');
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
INSERT INTO session_usage VALUES('forked','2026-12-01',1,2,4,0,12,200,7994,8394,0,0.0615195,5.39189999999999947e-02);
INSERT INTO session_usage VALUES('forked','2026-12-01',2,0,2,0,6,100,4000,4074,0,0.0299925,0.0);
INSERT INTO session_usage VALUES('gone','2026-12-03',3,1,2,2,6,100,0,8197,0,0.0,0.0);
INSERT INTO session_usage VALUES('middle','2026-12-04',1,1,1,0,3,50,0,89997,0,0.56374625,0.56246875);
INSERT INTO session_usage VALUES('synced','2026-12-02',1,1,1,0,3,99,0,3997,0,0.02747125,2.4962500000000002e-02);
INSERT INTO session_usage VALUES('worktree','2026-12-05',4,1,1,0,3,50,0,3997,0,0.02624625,2.4962500000000002e-02);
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
INSERT INTO daily_usage VALUES('2026-12-01',1,2,4,0,12,200,7994,8394,0,0.0615195,5.39189999999999947e-02);
INSERT INTO daily_usage VALUES('2026-12-01',2,0,2,0,6,100,4000,4074,0,0.0299925,0.0);
INSERT INTO daily_usage VALUES('2026-12-02',1,1,1,0,3,99,0,3997,0,0.02747125,2.4962500000000002e-02);
INSERT INTO daily_usage VALUES('2026-12-03',3,1,2,2,6,100,0,8197,0,0.0,0.0);
INSERT INTO daily_usage VALUES('2026-12-04',1,1,1,0,3,50,0,89997,0,0.56374625,0.56246875);
INSERT INTO daily_usage VALUES('2026-12-05',4,1,1,0,3,50,0,3997,0,0.02624625,2.4962500000000002e-02);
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
INSERT INTO daily_sessions VALUES('','2026-12-01','','','unknown','',1);
INSERT INTO daily_sessions VALUES('','2026-12-02','','','unknown','',1);
INSERT INTO daily_sessions VALUES('','2026-12-03','','','unknown','',1);
INSERT INTO daily_sessions VALUES('','2026-12-04','','','unknown','',1);
INSERT INTO daily_sessions VALUES('','2026-12-05','','','unknown','',1);
INSERT INTO daily_sessions VALUES('model','2026-12-01','','claude-opus-4-8','unknown','',1);
INSERT INTO daily_sessions VALUES('model','2026-12-02','','claude-opus-4-8','unknown','',1);
INSERT INTO daily_sessions VALUES('model','2026-12-03','','tide-7','unknown','',1);
INSERT INTO daily_sessions VALUES('model','2026-12-04','','claude-opus-4-8','unknown','',1);
INSERT INTO daily_sessions VALUES('model','2026-12-05','','claude-opus-4-8','unknown','',1);
INSERT INTO daily_sessions VALUES('project','2026-12-01','harbour','','unknown','',1);
INSERT INTO daily_sessions VALUES('project','2026-12-02','harbour','','unknown','',1);
INSERT INTO daily_sessions VALUES('project','2026-12-03','quay','','unknown','',1);
INSERT INTO daily_sessions VALUES('project','2026-12-04','harbour','','unknown','',1);
INSERT INTO daily_sessions VALUES('project','2026-12-05','1','','unknown','',1);
INSERT INTO daily_sessions VALUES('project,model','2026-12-01','harbour','claude-opus-4-8','unknown','',1);
INSERT INTO daily_sessions VALUES('project,model','2026-12-02','harbour','claude-opus-4-8','unknown','',1);
INSERT INTO daily_sessions VALUES('project,model','2026-12-03','quay','tide-7','unknown','',1);
INSERT INTO daily_sessions VALUES('project,model','2026-12-04','harbour','claude-opus-4-8','unknown','',1);
INSERT INTO daily_sessions VALUES('project,model','2026-12-05','1','claude-opus-4-8','unknown','',1);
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
INSERT INTO daily_loadouts VALUES('2026-12-01',1,60476657812086,'af254799be50',1796126400120,1,0,0.001107);
INSERT INTO daily_loadouts VALUES('2026-12-02',1,60476657812086,'10c024af4660',1796212800060,1,0,0.00049375);
INSERT INTO daily_loadouts VALUES('2026-12-03',3,60476657812086,'3d56480bf77f',1796299200060,1,2,0.0);
INSERT INTO daily_loadouts VALUES('2026-12-04',1,118304861995517,'c6b57113fd90',1796385600020,1,0,0.0);
INSERT INTO daily_loadouts VALUES('2026-12-05',4,60476657812086,'46b190c0cb8d',1796472000060,1,0,0.00049375);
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
INSERT INTO daily_calls VALUES('2026-12-01',1,'agent','general-purpose','core','',2);
INSERT INTO daily_calls VALUES('2026-12-01',1,'tool','Agent','core','',2);
INSERT INTO daily_calls VALUES('2026-12-01',2,'agent','general-purpose','core','',1);
INSERT INTO daily_calls VALUES('2026-12-01',2,'tool','Agent','core','',1);
INSERT INTO daily_calls VALUES('2026-12-02',1,'tool','Read','core','',4);
CREATE TABLE sources (
  digest TEXT PRIMARY KEY,
  day TEXT NOT NULL
) STRICT, WITHOUT ROWID;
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
) STRICT;
INSERT INTO boot_replies VALUES(1,'af254799be50',1796126400120,118473416851362,NULL,NULL,192574649908816,1,'forked',4000);
INSERT INTO boot_replies VALUES(2,'7b24df900696',1796126400090,118473416851362,NULL,NULL,135398299797142,1,'forked',4000);
INSERT INTO boot_replies VALUES(3,'10c024af4660',1796212800060,147941632419081,NULL,NULL,18417435231840,1,'synced',4000);
INSERT INTO boot_replies VALUES(4,'3d56480bf77f',1796299200060,39942674749613,NULL,NULL,67440785225599,1,'gone',4000);
INSERT INTO boot_replies VALUES(5,'c6b57113fd90',1796385600020,20112378601518,NULL,NULL,218482588515728,1,'middle',90000);
INSERT INTO boot_replies VALUES(6,'46b190c0cb8d',1796472000060,5306977447547,NULL,NULL,77728451709837,1,'worktree',4000);
CREATE TABLE turn_groups (
  id INTEGER PRIMARY KEY,
  day TEXT NOT NULL,
  session TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  agent_id TEXT NOT NULL,
  boot_tokens TEXT NOT NULL
) STRICT;
INSERT INTO turn_groups VALUES(1,'2026-12-01','forked',1,'','{"reminder":143,"system_prompt":5,"tool":132,"memory":11,"hook":20,"environment":66,"deferred_tool":15,"agent":21,"mcp_instructions":14,"skill":32,"api_overhead":329,"unattributed":3206}');
INSERT INTO turn_groups VALUES(2,'2026-12-01','forked',2,'a0f0rk','{}');
INSERT INTO turn_groups VALUES(3,'2026-12-02','synced',1,'','{"reminder":144,"hook":19,"deferred_tool":14,"agent":20,"mcp_instructions":13,"skill":32,"unattributed":3752}');
INSERT INTO turn_groups VALUES(4,'2026-12-03','gone',3,'','{"reminder":144,"hook":19,"deferred_tool":14,"agent":20,"mcp_instructions":13,"skill":32,"unattributed":3752}');
INSERT INTO turn_groups VALUES(5,'2026-12-04','middle',1,'','{"unattributed":89995}');
INSERT INTO turn_groups VALUES(6,'2026-12-05','worktree',4,'','{"reminder":144,"hook":19,"deferred_tool":14,"agent":20,"mcp_instructions":13,"skill":32,"unattributed":3752}');
INSERT INTO turn_groups VALUES(7,'2026-12-02','synced',1,'','{}');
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
  last_rest INTEGER,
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
) STRICT;
INSERT INTO turns VALUES(1,1,1796126400120,118473416851362,NULL,NULL,192574649908816,1,0,0,200,4000,3,50,0,3997,0,0.02624625,0.0249625,NULL,'5m','["Agent",["agent","general-purpose","core",""]]',NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(2,1,1796126400170,151399150104340,NULL,NULL,208519401216588,1,0,0,200,4200,3,50,3997,200,0,0.0045135,0.001997,50,'5m',NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(3,1,1796126400090,118473416851362,NULL,NULL,135398299797142,1,0,0,200,4000,3,50,0,3997,0,0.02624625,0.0249625,NULL,'5m','["Agent",["agent","general-purpose","core",""]]',NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(4,1,1796126400160,151399150104340,NULL,NULL,78391998272071,1,0,0,200,4200,3,50,3997,200,0,0.0045135,0.001997,70,'5m',NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(5,2,1796126400160,118473416851362,NULL,NULL,236848102768507,1,0,0,200,4000,3,50,0,3997,0,0.02624625,0.0,NULL,'5m','["Agent",["agent","general-purpose","core",""]]',NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(6,2,1796126400170,54955334521033,NULL,NULL,206289364366020,1,0,0,200,4080,3,50,4000,77,0,0.00374625,0.0,10,'5m',NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(7,3,1796212800060,147941632419081,NULL,NULL,18417435231840,1,0,142692392668049,200,4000,3,99,0,3997,0,0.02747125,2.4962500000000002e-02,NULL,'5m','["Read","Read","Read","Read"]',NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(8,4,1796299200060,39942674749613,NULL,NULL,67440785225599,1,0,0,200,4000,3,50,0,3997,0,NULL,NULL,NULL,'5m',NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(9,4,1796299200080,36792590349866,NULL,NULL,29712950498354,1,0,0,200,4203,3,50,0,4200,0,NULL,NULL,20,'5m',NULL,NULL,'unknown','',3997,NULL);
INSERT INTO turns VALUES(10,5,1796385600020,20112378601518,NULL,NULL,218482588515728,1,0,0,200,90000,3,50,0,89997,0,0.56374625,0.56246875,NULL,'5m',NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO turns VALUES(11,6,1796472000060,5306977447547,NULL,NULL,77728451709837,1,0,0,200,4000,3,50,0,3997,0,0.02624625,2.4962500000000002e-02,NULL,'5m',NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE early_charges (
  boot_id TEXT NOT NULL,
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL,
  unpriced_requests INTEGER NOT NULL,
  cost_usd REAL NOT NULL,
  PRIMARY KEY (boot_id, day, profile_id)
) STRICT, WITHOUT ROWID;
CREATE TABLE positions (
  digest TEXT PRIMARY KEY,
  day TEXT NOT NULL,
  state TEXT NOT NULL
) STRICT, WITHOUT ROWID;
INSERT INTO positions VALUES('8S9Sb8D2984WVFmW5lQrzI','2026-12-20','{"offset":3404,"mark":"25f0c697a54e","size":3405,"mtimeMs":1797743174289.2124}');
INSERT INTO positions VALUES('G6PyiZrTW076KP7XVM-YaG','2026-12-20','{"offset":5163,"mark":"1890ad0ebb11","size":5164,"mtimeMs":1797743184729.2126}');
INSERT INTO positions VALUES('L84ZslQbxv-6Oy_JHyO0md','2026-12-20','{"offset":5163,"mark":"1890ad0ebb11","size":5164,"mtimeMs":1797743184729.2126}');
INSERT INTO positions VALUES('ZYYfKFqasHHrgY9asGEvAW','2026-12-20','{"offset":2417,"mark":"0b8afe73ec14","size":2418,"mtimeMs":1797743174273.2124}');
INSERT INTO positions VALUES('f7coNE4nKkamhFVS8D_zUv','2026-12-20','{"offset":1243,"mark":"853e297099e7","size":1244,"mtimeMs":1797743174289.2124}');
INSERT INTO positions VALUES('gAEkh3h98jJNJH7ARW1GCz','2026-12-20','{"offset":4491,"mark":"a2491b855be0","size":4492,"mtimeMs":1797743174289.2124}');
INSERT INTO positions VALUES('hxWV-78HPXYJumPxILBj8u','2026-12-20','{"offset":12446,"mark":"0e5153b4b9e0","size":12447,"mtimeMs":1797743174273.2124}');
INSERT INTO positions VALUES('xvYxFbMlwLVBJ12lDLyLiL','2026-12-20','{"offset":10970,"mark":"93bd84fa9f3a","size":10971,"mtimeMs":1797743174277.2124}');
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
INSERT INTO repositories VALUES('unknown','1','unknown','38cee9c920fa',NULL,'1','2026-12-20');
INSERT INTO repositories VALUES('unknown','harbour','unknown','96caab6bd58f',NULL,'harbour','2026-12-20');
INSERT INTO repositories VALUES('unknown','quay','unknown','986d292c162e',NULL,'quay','2026-12-20');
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
INSERT INTO milestones VALUES(1797743176601,NULL);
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
COMMIT;
